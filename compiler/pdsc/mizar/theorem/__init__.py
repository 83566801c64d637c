"""The wording of the theorem about all inputs, and the article around it, for `pdsc prove -o`.

Start at article.py. It never knows what an instruction does, or how a formula is proved.
"""
