; As divide_x86.ll, for a processor with no such instruction: long division in digits of 32 bits
; (Knuth's algorithm D).
define internal %Words @divide_two_words(i64 %high, i64 %low, i64 %divisor) alwaysinline {
  %zeros = call i64 @llvm.ctlz.i64(i64 %divisor, i1 true)
  %zeros.wide = zext i64 %zeros to i128
  %v = shl i64 %divisor, %zeros
  %dividend = call i128 @join(i64 %high, i64 %low)
  %u = shl i128 %dividend, %zeros.wide
  %upper = lshr i128 %u, 32
  %first = call %Words @next_digit(i128 %upper, i64 %v)
  %q1 = extractvalue %Words %first, 0
  %r1 = extractvalue %Words %first, 1
  %r1.wide = zext i64 %r1 to i128
  %raised = shl i128 %r1.wide, 32
  %last = and i128 %u, u0xFFFFFFFF
  %lower = or i128 %raised, %last
  %second = call %Words @next_digit(i128 %lower, i64 %v)
  %q0 = extractvalue %Words %second, 0
  %r0 = extractvalue %Words %second, 1
  %q1.raised = shl i64 %q1, 32
  %quotient = or i64 %q1.raised, %q0
  %remainder = lshr i64 %r0, %zeros
  %half = insertvalue %Words zeroinitializer, i64 %quotient, 0
  %result = insertvalue %Words %half, i64 %remainder, 1
  ret %Words %result
}

; Three digits by two whose top bit is set. The leading digits give a guess a little too high.
define internal %Words @next_digit(i128 %u, i64 %v) alwaysinline {
start:
  %top.wide = lshr i128 %u, 32
  %top = trunc i128 %top.wide to i64
  %leading = lshr i64 %v, 32
  %guess = udiv i64 %top, %leading
  %guess.wide = zext i64 %guess to i128
  %v.wide = zext i64 %v to i128
  %taken = mul i128 %guess.wide, %v.wide
  %first.rest = sub i128 %u, %taken
  br label %test
test:
  %digit = phi i64 [%guess, %start], [%less, %mend]
  %rest = phi i128 [%first.rest, %start], [%more, %mend]
  %too.high = icmp slt i128 %rest, 0
  br i1 %too.high, label %mend, label %done
mend:
  %less = sub i64 %digit, 1
  %more = add i128 %rest, %v.wide
  br label %test
done:
  %remainder = trunc i128 %rest to i64
  %half = insertvalue %Words zeroinitializer, i64 %digit, 0
  %result = insertvalue %Words %half, i64 %remainder, 1
  ret %Words %result
}
