"""What our releases answered and stored, and the check that none of it is lost.

`calls.txt` has the questions. `answers.jsonl` has, for each, the answer of the newest release that
gave one. `stored.jsonl` has the pickles and `dumps` texts of every release. `corrected.txt` lists
the answers that have changed on purpose, with the reasons.

    python -m tests.releases                    replays everything
    python -m tests.releases --record 0.3 REV   adds what the release at that commit answers
"""
