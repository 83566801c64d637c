/* The benchmarked examples in C, on 64-bit integers with no checks: the limit.
 *
 * Usage: algorithms NAME, with a count and that many numbers on standard input: the arguments,
 * or the array. Prints the seconds, then the results or the final array.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef long long num;

static num fib(num n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

static num ack(num m, num n) {
  if (m == 0) return n + 1;
  if (n == 0) return ack(m - 1, 1);
  return ack(m - 1, ack(m, n - 1));
}

static int safe(const num *column, num row, num c) {
  for (num r = 0; r < row; r++) {
    num d = column[r] - c;
    if (d == 0 || d == row - r || d == r - row) return 0;
  }
  return 1;
}

static num place(num *column, num n, num row) {
  if (row == n) return 1;
  num ways = 0;
  for (num c = 0; c < n; c++)
    if (safe(column, row, c)) {
      column[row] = c;
      ways += place(column, n, row + 1);
    }
  return ways;
}

static num sieve(num n) {
  num *composite = calloc(n, sizeof(num)), count = 0;
  for (num p = 2; p < n; p++) {
    if (composite[p]) continue;
    count++;
    for (num multiple = p * p; multiple < n; multiple += p) composite[multiple] = 1;
  }
  return count;
}

static void collatz(num limit, num *results) {
  num best = 1, longest = 1;
  for (num start = 2; start < limit; start++) {
    num length = 1;
    for (num n = start; n != 1; length++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
    if (length > longest) best = start, longest = length;
  }
  results[0] = best, results[1] = longest;
}

static void insertion_sort(num *a, num n) {
  for (num i = 1; i < n; i++)
    for (num j = i; j > 0 && a[j - 1] > a[j]; j--) {
      num moved = a[j];
      a[j] = a[j - 1], a[j - 1] = moved;
    }
}

static void merge_sort(num *a, num n, num *spare) {
  if (n < 2) return;
  num lefts = n / 2, rights = n - lefts, *left = spare, *right = spare + lefts;
  for (num i = 0; i < lefts; i++) left[i] = a[i];
  for (num i = 0; i < rights; i++) right[i] = a[lefts + i];
  merge_sort(left, lefts, spare + n);
  merge_sort(right, rights, spare + n);
  for (num i = 0, l = 0, r = 0; i < n; i++)
    a[i] = r == rights || (l < lefts && left[l] <= right[r]) ? left[l++] : right[r++];
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  num n;
  if (argc != 2 || scanf("%lld", &n) != 1) return 2;
  num *a = calloc(n + 2, sizeof(num)), results = 1;
  for (num i = 0; i < n; i++)
    if (scanf("%lld", &a[i]) != 1) return 2;

  const char *name = argv[1];
  double start = now();
  if (!strcmp(name, "fib_recursive")) a[0] = fib(a[0]);
  else if (!strcmp(name, "ackermann")) a[0] = ack(a[0], a[1]);
  else if (!strcmp(name, "queens")) a[0] = place(calloc(a[0], sizeof(num)), a[0], 0);
  else if (!strcmp(name, "sieve")) a[0] = sieve(a[0]);
  else if (!strcmp(name, "collatz")) collatz(a[0], a), results = 2;
  else if (!strcmp(name, "insertion_sort")) insertion_sort(a, n), results = n;
  else if (!strcmp(name, "merge_sort")) merge_sort(a, n, malloc((2 * n + 128) * sizeof(num))), results = n;
  else return 2;
  printf("%f\n", now() - start);
  for (num i = 0; i < results; i++) printf("%lld ", a[i]);
  return 0;
}
