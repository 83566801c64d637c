/* The baseline: a plain switch interpreter for SCMPDS (1999 edition) and SCM, on 64-bit cells.
 * It checks every address and every result, and gives up on one that does not fit.
 *
 * Standard input holds the number of cells to allocate, then three lists, each after its length:
 * the instructions, as a code and four operands; the first values, as a cell and a value; and the
 * cells to print. SCM's codes have 20 added. Prints the seconds, then the steps and those cells.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

typedef long long num;
typedef struct { num code, a, k, b, j; } Instruction;

static void fail(const char *why) {
  fprintf(stderr, "switch: %s\n", why);
  exit(1);
}

#define CHECKED(op, x, y, result) \
  (__builtin_##op##_overflow(x, y, result) ? fail("overflow") : (void)0)

/* The cell (a,k). The cell a itself is named by the instruction, and is trusted to exist. */
static inline num *at(num *dl, num cells, num a, num k) {
  num sum;
  CHECKED(add, dl[a], k, &sum);
  if ((unsigned long long)llabs(sum) >= (unsigned long long)cells) fail("far address");
  return &dl[llabs(sum)];
}

static inline void divide(num *x, num *y) {
  num quotient = 0, remainder = 0;
  if (*y == -1) CHECKED(sub, 0, *x, &quotient);
  else if (*y) {
    quotient = *x / *y, remainder = *x % *y;
    if (remainder && (remainder ^ *y) < 0) quotient--, remainder += *y;
  }
  *x = quotient, *y = remainder;
}

static num run(const Instruction *code, num length, num *dl, num cells) {
  num *x;
#define X at(dl, cells, i->a, i->k)
#define Y at(dl, cells, i->b, i->j)
  for (num ic = 0, steps = 0;; steps++) {
    if (ic >= length) fail("IC left the program");
    const Instruction *i = &code[ic];
    switch (i->code) {
      case 0: if (!i->a) return steps; ic = llabs(ic + i->a); continue;
      case 1: ic = llabs(*at(dl, cells, i->a, 1)) / 2 + 1; dl[i->a] = *at(dl, cells, i->a, 0); continue;
      case 2: dl[i->a] = i->k; break;
      case 3: *X = 2 * ic + 2; break;
      case 4: if (*X != 0) { ic = llabs(ic + i->b); continue; } break;
      case 5: if (*X <= 0) { ic = llabs(ic + i->b); continue; } break;
      case 6: if (*X >= 0) { ic = llabs(ic + i->b); continue; } break;
      case 7: *X = i->b; break;
      case 8: x = X; CHECKED(add, *x, i->b, x); break;
      case 9: x = X; CHECKED(add, *x, *Y, x); break;
      case 10: x = X; CHECKED(sub, *x, *Y, x); break;
      case 11: x = X; CHECKED(mul, *x, *Y, x); break;
      case 12: divide(X, Y); break;
      case 13: *X = *Y; break;

      case 20: return steps;
      case 21: dl[i->a] = dl[i->k]; break;
      case 22: CHECKED(add, dl[i->a], dl[i->k], &dl[i->a]); break;
      case 23: CHECKED(sub, dl[i->a], dl[i->k], &dl[i->a]); break;
      case 24: CHECKED(mul, dl[i->a], dl[i->k], &dl[i->a]); break;
      case 25: divide(&dl[i->a], &dl[i->k]); break;
      case 26: ic = i->a; continue;
      case 27: if (dl[i->a] == 0) { ic = i->k; continue; } break;
      case 28: if (dl[i->a] > 0) { ic = i->k; continue; } break;
      default: fail("unknown code");
    }
    ic++;
  }
}

static num next(void) {
  num n;
  if (scanf("%lld", &n) != 1) fail("bad input");
  return n;
}

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + t.tv_nsec / 1e9;
}

int main(void) {
  num cells = next(), length = next(), *dl = calloc(cells, sizeof(num));
  Instruction *code = calloc(length, sizeof(Instruction));
  if (!dl || !code) fail("out of memory");
  for (Instruction *i = code; i < code + length; i++)
    i->code = next(), i->a = next(), i->k = next(), i->b = next(), i->j = next();
  for (num count = next(); count; count--) {
    num cell = next();
    dl[cell] = next();
  }
  double start = now();
  num steps = run(code, length, dl, cells);
  printf("%f\n%lld", now() - start, steps);
  for (num count = next(); count; count--) printf(" %lld", dl[next()]);
  return 0;
}
