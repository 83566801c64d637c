; Copying and arithmetic for values that do not fit a word; large.py owns the storage.
;
; Each operation takes two cells with their words, changes only their slots, and gives their new
; words. If it gives UNSET it has changed no value, and the heap's LACK says what it needs.
; Values of up to 128 bits are worked out here, as a sign and a magnitude. long.ll takes the rest.

%Words = type {i64, i64}

declare {i128, i1} @llvm.uadd.with.overflow.i128(i128, i128)
declare {i128, i1} @llvm.umul.with.overflow.i128(i128, i128)
declare i128 @llvm.cttz.i128(i128, i1)
declare i64 @llvm.ctlz.i64(i64, i1)

define %Words @copy(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b) nounwind {
  %easy = call i1 @is_easy(ptr %heap, i64 0, i64 %b)
  br i1 %easy, label %wide, label %other
wide:
  %v = call i128 @magnitude(ptr %heap, i64 %y, i64 %b)
  %negative = icmp slt i64 %b, 0
  %word = call i64 @settle(ptr %heap, i64 %x, i128 %v, i1 %negative)
  %result = insertvalue %Words zeroinitializer, i64 %word, 0
  ret %Words %result
other:
  %long = tail call %Words @copy_long(ptr %heap, i64 %x, i64 %y, i64 %b)
  ret %Words %long
}

define %Words @add(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b) nounwind {
  %result = call %Words @sum(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i1 false)
  ret %Words %result
}

define %Words @subtract(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b) nounwind {
  %result = call %Words @sum(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i1 true)
  ret %Words %result
}

define internal %Words @sum(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i1 %minus) alwaysinline {
  %easy = call i1 @is_easy(ptr %heap, i64 %a, i64 %b)
  br i1 %easy, label %wide, label %other
wide:
  %u = call i128 @magnitude(ptr %heap, i64 %x, i64 %a)
  %v = call i128 @magnitude(ptr %heap, i64 %y, i64 %b)
  %u.negative = icmp slt i64 %a, 0
  %b.negative = icmp slt i64 %b, 0
  %v.negative = xor i1 %b.negative, %minus
  %opposite = xor i1 %u.negative, %v.negative
  br i1 %opposite, label %differ, label %agree
agree:
  %pair = call {i128, i1} @llvm.uadd.with.overflow.i128(i128 %u, i128 %v)
  %total = extractvalue {i128, i1} %pair, 0
  %carry = extractvalue {i128, i1} %pair, 1
  br i1 %carry, label %other, label %done
differ:
  %turns = icmp ult i128 %u, %v
  %u.v = sub i128 %u, %v
  %v.u = sub i128 %v, %u
  %gap = select i1 %turns, i128 %v.u, i128 %u.v
  %gap.negative = xor i1 %u.negative, %turns
  br label %done
done:
  %w = phi i128 [%total, %agree], [%gap, %differ]
  %negative = phi i1 [%u.negative, %agree], [%gap.negative, %differ]
  %word = call i64 @settle(ptr %heap, i64 %x, i128 %w, i1 %negative)
  %result = insertvalue %Words zeroinitializer, i64 %word, 0
  ret %Words %result
other:
  %long = tail call %Words @sum_long(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i1 %minus)
  ret %Words %long
}

define %Words @multiply(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b) nounwind {
  %easy = call i1 @is_easy(ptr %heap, i64 %a, i64 %b)
  br i1 %easy, label %wide, label %other
wide:
  %u = call i128 @magnitude(ptr %heap, i64 %x, i64 %a)
  %v = call i128 @magnitude(ptr %heap, i64 %y, i64 %b)
  %pair = call {i128, i1} @llvm.umul.with.overflow.i128(i128 %u, i128 %v)
  %product = extractvalue {i128, i1} %pair, 0
  %over = extractvalue {i128, i1} %pair, 1
  br i1 %over, label %other, label %done
done:
  %signs = xor i64 %a, %b
  %negative = icmp slt i64 %signs, 0
  %word = call i64 @settle(ptr %heap, i64 %x, i128 %product, i1 %negative)
  %result = insertvalue %Words zeroinitializer, i64 %word, 0
  ret %Words %result
other:
  %long = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i64 $Heap.MPZ_MUL)
  ret %Words %long
}

define %Words @divide(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b) nounwind {
  ; In one cell the remainder wins, and that is 0.
  %by.zero = icmp eq i64 %b, 0
  %by.itself = icmp eq i64 %x, %y
  %trivial = or i1 %by.zero, %by.itself
  %is.set = icmp ne i64 %a, $Word.UNSET
  %zero = and i1 %trivial, %is.set
  br i1 %zero, label %zeros, label %choose
zeros:
  ret %Words zeroinitializer
choose:
  %easy = call i1 @is_easy(ptr %heap, i64 %a, i64 %b)
  br i1 %easy, label %wide, label %other
wide:
  %u = call i128 @magnitude(ptr %heap, i64 %x, i64 %a)
  %v = call i128 @magnitude(ptr %heap, i64 %y, i64 %b)
  %pair = call {i128, i128} @divide_magnitudes(i128 %u, i128 %v)
  %q = extractvalue {i128, i128} %pair, 0
  %r = extractvalue {i128, i128} %pair, 1
  %signs = xor i64 %a, %b
  %opposite = icmp slt i64 %signs, 0
  %inexact = icmp ne i128 %r, 0
  %round.down = and i1 %opposite, %inexact
  br i1 %round.down, label %adjust, label %done, !prof !0
adjust:
  %q.further = add i128 %q, 1
  %r.rest = sub i128 %v, %r
  br label %done
done:
  %quotient = phi i128 [%q, %wide], [%q.further, %adjust]
  %remainder = phi i128 [%r, %wide], [%r.rest, %adjust]
  %v.negative = icmp slt i64 %b, 0
  %first = call i64 @settle(ptr %heap, i64 %x, i128 %quotient, i1 %opposite)
  %second = call i64 @settle(ptr %heap, i64 %y, i128 %remainder, i1 %v.negative)
  %half = insertvalue %Words zeroinitializer, i64 %first, 0
  %result = insertvalue %Words %half, i64 %second, 1
  ret %Words %result
other:
  %long = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i64 $Heap.MPZ_FDIV_QR)
  ret %Words %long
}

; LLVM would leave 128-bit division to a library that the process may lack.
define internal {i128, i128} @divide_magnitudes(i128 %u, i128 %v) alwaysinline {
  %mask = sub i128 %v, 1
  %lower = and i128 %v, %mask
  %is.power = icmp eq i128 %lower, 0
  br i1 %is.power, label %shift, label %split
shift:
  %bits = call i128 @llvm.cttz.i128(i128 %v, i1 true)
  %shift.q = lshr i128 %u, %bits
  %shift.r = and i128 %u, %mask
  br label %done
split:
  %u.top = lshr i128 %u, 64
  %u1 = trunc i128 %u.top to i64
  %u0 = trunc i128 %u to i64
  %v.top = lshr i128 %v, 64
  %v1 = trunc i128 %v.top to i64
  %v0 = trunc i128 %v to i64
  %is.short = icmp eq i64 %v1, 0
  br i1 %is.short, label %short, label %long
short:
  %fits = icmp ult i64 %u1, %v0
  br i1 %fits, label %low.digit, label %high.digit
high.digit:
  %high.q = udiv i64 %u1, %v0
  %high.r = urem i64 %u1, %v0
  br label %low.digit
low.digit:
  %q1 = phi i64 [0, %short], [%high.q, %high.digit]
  %carried = phi i64 [%u1, %short], [%high.r, %high.digit]
  %low = call %Words @divide_two_words(i64 %carried, i64 %u0, i64 %v0)
  %q0 = extractvalue %Words %low, 0
  %r0 = extractvalue %Words %low, 1
  %short.q = call i128 @join(i64 %q1, i64 %q0)
  %short.r = zext i64 %r0 to i128
  br label %done
long:
  ; The divisor's leading word gives the quotient or one more; so start from one less.
  %zeros = call i64 @llvm.ctlz.i64(i64 %v1, i1 true)
  %unused = sub i64 63, %zeros
  %unused.wide = zext i64 %unused to i128
  %v.half = lshr i128 %v, 1
  %leading.wide = lshr i128 %v.half, %unused.wide
  %leading = trunc i128 %leading.wide to i64
  %h1 = lshr i64 %u1, 1
  %u.half = lshr i128 %u, 1
  %h0 = trunc i128 %u.half to i64
  %rough = call %Words @divide_two_words(i64 %h1, i64 %h0, i64 %leading)
  %scaled = extractvalue %Words %rough, 0
  %guess = lshr i64 %scaled, %unused
  %is.positive = icmp ne i64 %guess, 0
  %one = zext i1 %is.positive to i64
  %less = sub i64 %guess, %one
  %less.wide = zext i64 %less to i128
  %taken = mul i128 %less.wide, %v
  %left = sub i128 %u, %taken
  %again = icmp uge i128 %left, %v
  %more = zext i1 %again to i128
  %long.q = add i128 %less.wide, %more
  %once = select i1 %again, i128 %v, i128 0
  %long.r = sub i128 %left, %once
  br label %done
done:
  %q = phi i128 [%shift.q, %shift], [%short.q, %low.digit], [%long.q, %long]
  %r = phi i128 [%shift.r, %shift], [%short.r, %low.digit], [%long.r, %long]
  %half = insertvalue {i128, i128} zeroinitializer, i128 %q, 0
  %result = insertvalue {i128, i128} %half, i128 %r, 1
  ret {i128, i128} %result
}
