"""Second opinions on a computation, from referees that share no arithmetic with the core."""
