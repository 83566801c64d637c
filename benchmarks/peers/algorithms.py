"""The benchmarked programs, statement for statement, for CPython and PyPy.

Usage: algorithms.py NAME, with the arguments as JSON on standard input.
Prints the seconds, then the results and the final arrays.
"""

import json
import sys
import threading
import time


def fib_recursive(n):
    if n < 2:
        return n
    return fib_recursive(n - 1) + fib_recursive(n - 2)


def ackermann(m, n):
    if m == 0:
        return n + 1
    if n == 0:
        return ackermann(m - 1, 1)
    return ackermann(m - 1, ackermann(m, n - 1))


def safe(column, row, c):
    for r in range(row):
        d = column[r] - c
        if d == 0 or d == row - r or d == r - row:
            return False
    return True


def place(column, row):
    if row == len(column):
        return 1
    ways = 0
    for c in range(len(column)):
        if safe(column, row, c):
            column[row] = c
            ways += place(column, row + 1)
    return ways


def queens(n):
    return place([0] * n, 0)


def sieve(n):
    composite = [0] * n
    count = 0
    for p in range(2, n):
        if composite[p]:
            continue
        count += 1
        multiple = p * p
        while multiple < n:
            composite[multiple] = 1
            multiple += p
    return count


def chain(n):
    length = 1
    while n != 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        length += 1
    return length


def collatz(limit):
    best, longest = 1, 1
    for start in range(2, limit):
        length = chain(start)
        if length > longest:
            best, longest = start, length
    return best, longest


def insertion_sort(a):
    for i in range(1, len(a)):
        j = i
        while j > 0 and a[j - 1] > a[j]:
            a[j - 1], a[j] = a[j], a[j - 1]
            j -= 1
    return a


def merge_sort(a):
    if len(a) < 2:
        return a
    left = [0] * (len(a) // 2)
    right = [0] * (len(a) - len(left))
    for i in range(len(left)):
        left[i] = a[i]
    for i in range(len(right)):
        right[i] = a[len(left) + i]
    merge_sort(left)
    merge_sort(right)
    low, high = 0, 0
    for i in range(len(a)):
        if high == len(right) or (low < len(left) and left[low] <= right[high]):
            a[i] = left[low]
            low += 1
        else:
            a[i] = right[high]
            high += 1
    return a


def random_words(n):
    state, total = 1, 0
    for _ in range(n):
        state = (state * 6364136223846793005 + 1442695040888963407) % 18446744073709551616
        total += state // 4294967296 % 100
    return total


def square_mod(n):
    x = 3
    for _ in range(n):
        x = (x * x + 1) % 2305843009213693951
    return x


def harmonic(rounds):
    total = 0
    for first in range(rounds):
        top, bottom = first, 1
        for i in range(1, 61):
            top, bottom = top * i + bottom, bottom * i
            x, y = top, bottom
            while y != 0:
                x, y = y, x % y
            top, bottom = top // x, bottom // x
        total += top % 1000
    return total


def pi_digits(count):
    q, r, t, k, n, m = 1, 0, 1, 1, 3, 3
    found, total = 0, 0
    while found < count:
        if 4 * q + r - t < n * t:
            found, total = found + 1, total + n
            q, r, n = 10 * q, 10 * (r - n * t), 10 * (3 * q + r) // t - 10 * n
        else:
            n = (q * (7 * k + 2) + r * m) // (t * m)
            q, r, t, k, m = q * k, (2 * q + r) * m, t * m, k + 1, m + 2
    return total


def pascal(n):
    row = [0] * (n + 1)
    row[0] = 1
    for i in range(1, n + 1):
        k = i
        while k > 0:
            row[k] += row[k - 1]
            k -= 1
    return row[n // 2] % 1000000007


def swap_large(n):
    scale = 1
    for _ in range(2000):
        scale *= 10
    a = [0] * n
    for i in range(n):
        a[i] = (i * 7919 % n + 1) * scale
    for i in range(1, n):
        j = i
        while j > 0 and a[j - 1] > a[j]:
            a[j - 1], a[j] = a[j], a[j - 1]
            j -= 1
    return a[n // 2] % 1000000007


def execute(code, slots, stack):
    pc, sp, done = 0, 0, 0
    while True:
        op, arg = code[pc], code[pc + 1]
        pc += 2
        done += 1
        if op == 0:
            return done
        if op == 1:
            stack[sp] = arg
            sp += 1
        elif op == 2:
            stack[sp] = slots[arg]
            sp += 1
        elif op == 3:
            sp -= 1
            slots[arg] = stack[sp]
        elif op == 4:
            sp -= 1
            stack[sp - 1] += stack[sp]
        elif op == 5:
            sp -= 1
            stack[sp - 1] -= stack[sp]
        elif op == 6:
            sp -= 1
            stack[sp - 1] *= stack[sp]
        elif op == 7:
            sp -= 1
            stack[sp - 1] %= stack[sp]
        elif op == 8:
            sp -= 1
            if stack[sp] > 0:
                pc = 2 * arg
        else:
            pc = 2 * arg


def stack_machine(code, n):
    slots = [0] * 4
    stack = [0] * 16
    slots[0] = n
    done = execute(code, slots, stack)
    return [done, slots[1], *code]


used = 1


def insert(key, left, right, node, value):
    global used
    if node == 0:
        key[used] = value
        used += 1
        return used - 1
    if value < key[node]:
        left[node] = insert(key, left, right, left[node], value)
    elif value > key[node]:
        right[node] = insert(key, left, right, right[node], value)
    return node


def height(left, right, node):
    if node == 0:
        return 0
    low, high = height(left, right, left[node]), height(left, right, right[node])
    if low > high:
        return low + 1
    return high + 1


def search_tree(n):
    key = [0] * (n + 1)
    left = [0] * (n + 1)
    right = [0] * (n + 1)
    root, seed = 0, 1
    for _ in range(n):
        seed = seed * 48271 % 2147483647
        root = insert(key, left, right, root, seed)
    return used, height(left, right, root)


def mandelbrot(n):
    inside = 0
    for y in range(n):
        for x in range(n):
            cr, ci = (3 * x - 2 * n) * 1048576 // n, (2 * y - n) * 1048576 // n
            re, im, k = 0, 0, 0
            while k < 100 and re * re + im * im <= 4 * 1048576 * 1048576:
                re, im = (re * re - im * im) // 1048576 + cr, 2 * re * im // 1048576 + ci
                k += 1
            if k == 100:
                inside += 1
    return inside


def hash_table(n):
    size = 2 * n + 1
    keys = [0] * size
    counts = [0] * size
    seed, distinct = 7, 0
    for _ in range(10 * n):
        seed = (seed * 1103515245 + 12345) % 2147483648
        key = seed // 16 % n + 1
        at = key * 31 % size
        while keys[at] != 0 and keys[at] != key:
            at = (at + 1) % size
        if keys[at] == 0:
            keys[at] = key
            distinct += 1
        counts[at] += 1
    return distinct, counts[31]


def sift(a, root, end):
    while 2 * root + 1 < end:
        child = 2 * root + 1
        if child + 1 < end and a[child] < a[child + 1]:
            child += 1
        if a[root] >= a[child]:
            return
        a[root], a[child] = a[child], a[root]
        root = child


def sort_large(n):
    a = [0] * n
    m, x = 1, 3
    for _ in range(300):
        m *= 10
    for k in range(n):
        x = (x * x + k) % (m + 331)
        a[k] = x
    for k in range(n):
        sift(a, n - 1 - k, n)
    for k in range(1, n):
        a[0], a[n - k] = a[n - k], a[0]
        sift(a, 0, n - k)
    return a[n // 2] % 1000000007


def columns(n):
    t = [0] * (n * n)
    for j in range(n):
        for i in range(n):
            t[i * n + j] = i + j
    return t[n * n // 2]


def three_arrays(n):
    a = [0] * n
    b = [0] * n
    c = [0] * n
    for i in range(n):
        a[i] = i
        b[i] = i + 1
        c[i] = 2
    return a[n // 2] + b[n // 3] + c[n // 5]


def main():
    sys.setrecursionlimit(1_000_000)
    algorithm, args = globals()[sys.argv[1]], json.load(sys.stdin)
    start = time.perf_counter()
    result = algorithm(*args)
    print(time.perf_counter() - start)
    print(*([result] if isinstance(result, int) else result))


if __name__ == "__main__":
    threading.stack_size(1 << 30)  # PyPy recurses on the machine's stack
    threading.Thread(target=main).start()
