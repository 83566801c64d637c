"""What an editor says of each word that is not reserved, and yet has a meaning of its own."""

# How it is written, and what it means.
GLOSSARY = {
    "len": ("len(a)", "The array's length."),
    "abs": ("abs(x)", "x without its sign."),
    "min": ("min(x, y, ...)", "The least of them."),
    "max": ("max(x, y, ...)", "The greatest of them."),
    "print": ("print(item, ...);", "Prints a line of numbers, arrays and strings."),
    "by": ("for i in low..high by k", "Steps by the constant k; a negative one counts down."),
    # Clauses
    "requires": ("requires e", "Holds at each call. For main, it says which inputs count."),
    "ensures": ("ensures e", "Holds at each return. A number parameter is as it was at the call."),
    "returns": ("returns q, r", "Names the results, for 'ensures'."),
    "invariant": ("invariant e", "Holds each time the loop is about to test."),
    "decreases": (
        "decreases e, ... or decreases *",
        "Falls at each round or recursive call, and was not negative. With *, it need not end.",
    ),
    "claim": ("claim e;", "Is proved where it stands, and then known. It takes no steps."),
    # What only clauses hold
    "forall": ("forall k in low..high: e", "e holds for every k of the range."),
    "exists": ("exists k in low..high: e", "e holds for some k of the range."),
    "old": ("old(e)", "The value of e when the procedure was entered."),
    "gcd": ("gcd(x, y)", "For clauses: the greatest common divisor, which is never negative."),
    "factorial": ("factorial(n)", "For clauses: 1 * 2 * ... * n, for n >= 0."),
    "fib": ("fib(n)", "For clauses: Fibonacci's 0, 1, 1, 2, 3, 5, ..., for n >= 0."),
    "fusc": ("fusc(n)", "For clauses: Stern's 0, 1, 1, 2, 1, 3, 2, 3, ..., for n >= 0."),
    "power": ("power(x, n)", "For clauses: x to the power n, for n >= 0."),
    "sum": ("sum(a) or sum(a, low, high)", "For clauses: the sum of the elements in low..high."),
    "multiset": (
        "multiset(a), multiset(a, low, high) or multiset(x)",
        "For clauses: the elements, with repeats and in no order. It takes +, == and !=.",
    ),
}
