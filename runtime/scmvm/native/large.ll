; Copying and arithmetic for values that do not fit a word; large.py owns the storage.
;
; Each operation takes two cells with their words, changes only their slots, and gives their new
; words. If it gives -1 it has changed nothing, and the heap's `lack` says what it needs.
; Values of up to 128 bits are worked out here, as a sign and a magnitude. GMP takes the rest.

; GMP's own: limbs allocated, limbs used with the value's sign, and the limbs.
%Mpz = type {i32, i32, ptr}
%Slot = type {i64, i64, %Mpz}
%Words = type {i64, i64}

; As in large.py:
;  0 directory   1 next page   2 last page   3 effort   4 room   5 most limbs   6 lack   7 wanted
;  8 memmove   9 add   10 sub   11 mul   12 fdiv_qr   13 realloc   14 clear
%Heap = type {ptr, ptr, ptr, i64, i64, i64, i64, i64, ptr, ptr, ptr, ptr, ptr, ptr, ptr}

declare {i128, i1} @llvm.uadd.with.overflow.i128(i128, i128)
declare {i128, i1} @llvm.umul.with.overflow.i128(i128, i128)
declare i128 @llvm.cttz.i128(i128, i1)
declare i64 @llvm.ctlz.i64(i64, i1)
declare i64 @llvm.abs.i64(i64, i1)
declare i64 @llvm.smin.i64(i64, i64)
declare i64 @llvm.smax.i64(i64, i64)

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
  %long = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 0, i64 %y, i64 %b, i32 8)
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
  %function = select i1 %minus, i32 10, i32 9
  %long = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i32 %function)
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
  %long = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i32 11)
  ret %Words %long
}

define %Words @divide(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b) nounwind {
  ; In one cell the remainder wins, and that is 0.
  %by.zero = icmp eq i64 %b, 0
  %by.itself = icmp eq i64 %x, %y
  %trivial = or i1 %by.zero, %by.itself
  %is.set = icmp ne i64 %a, -1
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
  %long = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i32 12)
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

; ---- Slots and words.

; Whether both words are small or wide, and the heap has not asked for Python's attention.
define internal i1 @is_easy(ptr %heap, i64 %a, i64 %b) alwaysinline {
  %a.fits = call i1 @has_magnitude(i64 %a)
  %b.fits = call i1 @has_magnitude(i64 %b)
  %effort.p = getelementptr %Heap, ptr %heap, i64 0, i32 3
  %effort = load i64, ptr %effort.p
  %rested = icmp sge i64 %effort, 0
  %both = and i1 %a.fits, %b.fits
  %easy = and i1 %both, %rested
  %likely = call i1 @llvm.expect.i1(i1 %easy, i1 true)
  ret i1 %likely
}
declare i1 @llvm.expect.i1(i1, i1)

; Of the odd words, only 3 and -3 are wide. In their last four bits the others are 5, 11 and 15.
define internal i1 @has_magnitude(i64 %word) alwaysinline {
  %bits = and i64 %word, 15
  %others = lshr i64 u0x8820, %bits
  %is.other = trunc i64 %others to i1
  %has = xor i1 %is.other, true
  ret i1 %has
}

define internal i128 @magnitude(ptr %heap, i64 %cell, i64 %word) alwaysinline {
  %is.wide = trunc i64 %word to i1
  br i1 %is.wide, label %wide, label %small
small:
  %value = ashr i64 %word, 1
  %size = call i64 @llvm.abs.i64(i64 %value, i1 false)
  %extended = zext i64 %size to i128
  ret i128 %extended
wide:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  %magnitude = load i128, ptr %slot, align 8
  ret i128 %magnitude
}

; The cell's word for this value, which goes to its slot if it is not small.
define internal i64 @settle(ptr %heap, i64 %cell, i128 %magnitude, i1 %negative) alwaysinline {
  %bound = select i1 %negative, i128 u0x4000000000000000, i128 u0x3FFFFFFFFFFFFFFF
  %is.small = icmp ule i128 %magnitude, %bound
  br i1 %is.small, label %small, label %wide
wide:
  %slot = call ptr @slot_to_write(ptr %heap, i64 %cell)
  store i128 %magnitude, ptr %slot, align 8
  %mark = select i1 %negative, i64 -3, i64 3
  ret i64 %mark
small:
  %size = trunc i128 %magnitude to i64
  %doubled = shl i64 %size, 1
  %negated = sub i64 0, %doubled
  %word = select i1 %negative, i64 %negated, i64 %doubled
  ret i64 %word
}

define internal i128 @join(i64 %high, i64 %low) alwaysinline {
  %high.wide = zext i64 %high to i128
  %raised = shl i128 %high.wide, 64
  %low.wide = zext i64 %low to i128
  %both = or i128 %raised, %low.wide
  ret i128 %both
}

define internal ptr @page_entry(ptr %heap, i64 %cell) alwaysinline {
  %directory = load ptr, ptr %heap
  %number = ashr i64 %cell, 6
  %entry = getelementptr ptr, ptr %directory, i64 %number
  ret ptr %entry
}

define internal ptr @slot(ptr %heap, i64 %cell) alwaysinline {
  %entry = call ptr @page_entry(ptr %heap, i64 %cell)
  %page = load ptr, ptr %entry
  %index = and i64 %cell, 63
  %slot = getelementptr %Slot, ptr %page, i64 %index
  ret ptr %slot
}

; Taking a page cannot fail: while two are still left, the heap asks Python for more.
define internal ptr @slot_to_write(ptr %heap, i64 %cell) alwaysinline {
  %entry = call ptr @page_entry(ptr %heap, i64 %cell)
  %page = load ptr, ptr %entry
  %is.missing = icmp eq ptr %page, null
  br i1 %is.missing, label %take, label %found, !prof !0
take:
  %next.p = getelementptr %Heap, ptr %heap, i64 0, i32 1
  %new = load ptr, ptr %next.p
  store ptr %new, ptr %entry
  %next = getelementptr %Slot, ptr %new, i64 64
  store ptr %next, ptr %next.p
  %last.p = getelementptr %Heap, ptr %heap, i64 0, i32 2
  %last = load ptr, ptr %last.p
  %is.low = icmp uge ptr %next, %last
  br i1 %is.low, label %ask, label %found
ask:
  %effort.p = getelementptr %Heap, ptr %heap, i64 0, i32 3
  store i64 -1, ptr %effort.p
  br label %found
found:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  ret ptr %slot
}

; ---- Values of any length.

; `function` is the number of the heap's field that holds GMP's.
define internal %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i32 %function) noinline {
start:
  %a.view = alloca %Slot
  %b.view = alloca %Slot
  %effort.p = getelementptr %Heap, ptr %heap, i64 0, i32 3
  %effort = load i64, ptr %effort.p
  %tired = icmp slt i64 %effort, 0
  br i1 %tired, label %refuse, label %rested, !prof !0
rested:
  %gmp.p = getelementptr ptr, ptr %heap, i32 %function
  %gmp = load ptr, ptr %gmp.p
  %no.gmp = icmp eq ptr %gmp, null
  %a.unset = icmp eq i64 %a, -1
  %b.unset = icmp eq i64 %b, -1
  %unset = or i1 %a.unset, %b.unset
  %unable = or i1 %no.gmp, %unset
  br i1 %unable, label %refuse, label %measure, !prof !0
measure:
  %u = call ptr @as_mpz(ptr %heap, i64 %x, i64 %a, ptr %a.view)
  %v = call ptr @as_mpz(ptr %heap, i64 %y, i64 %b, ptr %b.view)
  %u.limbs = call i64 @limbs(ptr %u)
  %v.limbs = call i64 @limbs(ptr %v)
  %longer = call i64 @llvm.smax.i64(i64 %u.limbs, i64 %v.limbs)
  %shorter = call i64 @llvm.smin.i64(i64 %u.limbs, i64 %v.limbs)
  %multiplies = icmp eq i32 %function, 11
  %divides = icmp eq i32 %function, 12
  %both = add i64 %longer, %shorter
  %unless.product = select i1 %divides, i64 %u.limbs, i64 %longer
  %x.limbs = select i1 %multiplies, i64 %both, i64 %unless.product
  %most.p = getelementptr %Heap, ptr %heap, i64 0, i32 5
  %most = load i64, ptr %most.p
  %oversized = icmp sgt i64 %x.limbs, %most
  br i1 %oversized, label %refuse, label %first, !prof !0
first:
  %x.slot = call ptr @slot_to_write(ptr %heap, i64 %x)
  %w = getelementptr %Slot, ptr %x.slot, i64 0, i32 2
  %x.fits = call i1 @make_room(ptr %heap, ptr %w, i64 %x.limbs)
  br i1 %x.fits, label %choose, label %refuse, !prof !1
choose:
  %copies = icmp eq i32 %function, 8
  br i1 %divides, label %second, label %one.result
one.result:
  br i1 %copies, label %copy, label %binary
copy:
  %from.p = getelementptr %Mpz, ptr %v, i64 0, i32 2
  %to.p = getelementptr %Mpz, ptr %w, i64 0, i32 2
  %from = load ptr, ptr %from.p
  %to = load ptr, ptr %to.p
  %bytes = shl i64 %v.limbs, 3
  call ptr %gmp(ptr %to, ptr %from, i64 %bytes)
  %v.size.p = getelementptr %Mpz, ptr %v, i64 0, i32 1
  %w.size.p = getelementptr %Mpz, ptr %w, i64 0, i32 1
  %size = load i32, ptr %v.size.p
  store i32 %size, ptr %w.size.p
  br label %done
binary:
  call void %gmp(ptr %w, ptr %u, ptr %v)
  br label %done
second:
  %y.slot = call ptr @slot_to_write(ptr %heap, i64 %y)
  %rest = getelementptr %Slot, ptr %y.slot, i64 0, i32 2
  %y.fits = call i1 @make_room(ptr %heap, ptr %rest, i64 %v.limbs)
  br i1 %y.fits, label %divide, label %refuse, !prof !1
divide:
  call void %gmp(ptr %w, ptr %rest, ptr %u, ptr %v)
  %rest.word = call i64 @word_of(ptr %heap, i64 %y, ptr %rest)
  br label %done
done:
  %y.word = phi i64 [0, %copy], [0, %binary], [%rest.word, %divide]
  ; Roughly the work in limbs, so that Python gets its turn however long the numbers are.
  %is.heavy = or i1 %multiplies, %divides
  %rows = call i64 @llvm.smin.i64(i64 %shorter, i64 300)
  %passes = select i1 %is.heavy, i64 %rows, i64 1
  %work = mul i64 %longer, %passes
  %effort.now = load i64, ptr %effort.p
  %effort.left = sub i64 %effort.now, %work
  store i64 %effort.left, ptr %effort.p
  %x.word = call i64 @word_of(ptr %heap, i64 %x, ptr %w)
  %half = insertvalue %Words zeroinitializer, i64 %x.word, 0
  %result = insertvalue %Words %half, i64 %y.word, 1
  ret %Words %result
refuse:
  %lack = phi i64 [0, %start], [1, %rested], [2, %measure], [3, %first], [3, %second]
  %lack.p = getelementptr %Heap, ptr %heap, i64 0, i32 6
  store i64 %lack, ptr %lack.p
  ret %Words {i64 -1, i64 -1}
}

; The cell's own number, or for a shorter value one that `view` holds and GMP only reads.
define internal ptr @as_mpz(ptr %heap, i64 %cell, i64 %word, ptr %view) alwaysinline {
  %is.short = call i1 @has_magnitude(i64 %word)
  br i1 %is.short, label %short, label %long
long:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  %own = getelementptr %Slot, ptr %slot, i64 0, i32 2
  ret ptr %own
short:
  %magnitude = call i128 @magnitude(ptr %heap, i64 %cell, i64 %word)
  store i128 %magnitude, ptr %view, align 8
  %has.one = icmp ne i128 %magnitude, 0
  %has.two = icmp ugt i128 %magnitude, u0xFFFFFFFFFFFFFFFF
  %up.to.one = zext i1 %has.one to i32
  %limbs = select i1 %has.two, i32 2, i32 %up.to.one
  %negated = sub i32 0, %limbs
  %negative = icmp slt i64 %word, 0
  %size = select i1 %negative, i32 %negated, i32 %limbs
  %mpz = getelementptr %Slot, ptr %view, i64 0, i32 2
  %size.p = getelementptr %Mpz, ptr %mpz, i64 0, i32 1
  %limbs.p = getelementptr %Mpz, ptr %mpz, i64 0, i32 2
  store i32 2, ptr %mpz
  store i32 %size, ptr %size.p
  store ptr %view, ptr %limbs.p
  ret ptr %mpz
}

define internal i64 @signed_limbs(ptr %mpz) alwaysinline {
  %size.p = getelementptr %Mpz, ptr %mpz, i64 0, i32 1
  %size = load i32, ptr %size.p
  %extended = sext i32 %size to i64
  ret i64 %extended
}

define internal i64 @limbs(ptr %mpz) alwaysinline {
  %size = call i64 @signed_limbs(ptr %mpz)
  %limbs = call i64 @llvm.abs.i64(i64 %size, i1 false)
  ret i64 %limbs
}

; Makes the number long enough for a result, carries included, so that GMP itself never has to.
define internal i1 @make_room(ptr %heap, ptr %mpz, i64 %limbs) alwaysinline {
  %had.short = load i32, ptr %mpz
  %had = sext i32 %had.short to i64
  %needed = add i64 %limbs, 2
  %fits = icmp sle i64 %needed, %had
  br i1 %fits, label %enough, label %price, !prof !1
price:
  %spare = lshr i64 %needed, 4
  %length = add i64 %needed, %spare
  %growth = sub i64 %length, %had
  %bytes = shl i64 %growth, 3
  %room.p = getelementptr %Heap, ptr %heap, i64 0, i32 4
  %room = load i64, ptr %room.p
  %left = sub i64 %room, %bytes
  %short = icmp slt i64 %left, 0
  br i1 %short, label %lacking, label %grow
grow:
  store i64 %left, ptr %room.p
  %realloc.p = getelementptr %Heap, ptr %heap, i64 0, i32 13
  %realloc = load ptr, ptr %realloc.p
  call ptr %realloc(ptr %mpz, i64 %length)
  br label %enough
enough:
  ret i1 true
lacking:
  %wanted.p = getelementptr %Heap, ptr %heap, i64 0, i32 7
  store i64 %bytes, ptr %wanted.p
  ret i1 false
}

; The word for a result of GMP's. One of two limbs or fewer moves out, and leaves its room behind.
define internal i64 @word_of(ptr %heap, i64 %cell, ptr %mpz) alwaysinline {
  %size = call i64 @signed_limbs(ptr %mpz)
  %negative = icmp slt i64 %size, 0
  %count = call i64 @llvm.abs.i64(i64 %size, i1 false)
  %is.long = icmp ugt i64 %count, 2
  br i1 %is.long, label %long, label %short
long:
  %mark = select i1 %negative, i64 -5, i64 5
  ret i64 %mark
short:
  %limbs.p = getelementptr %Mpz, ptr %mpz, i64 0, i32 2
  %limbs = load ptr, ptr %limbs.p
  %second.p = getelementptr i64, ptr %limbs, i64 1
  %first = load i64, ptr %limbs
  %second = load i64, ptr %second.p
  %has.none = icmp eq i64 %count, 0
  %has.two = icmp eq i64 %count, 2
  %low = select i1 %has.none, i64 0, i64 %first
  %high = select i1 %has.two, i64 %second, i64 0
  %magnitude = call i128 @join(i64 %high, i64 %low)
  %word = call i64 @settle(ptr %heap, i64 %cell, i128 %magnitude, i1 %negative)
  ret i64 %word
}

; Frees the numbers of the cells from `first` to `end` whose words have been overwritten, or with no
; words all of them; trims those that have shrunk; and gives the bytes that are left.
define i64 @sweep(ptr %heap, ptr %words, i64 %first, i64 %end) nounwind {
start:
  %realloc.p = getelementptr %Heap, ptr %heap, i64 0, i32 13
  %realloc = load ptr, ptr %realloc.p
  %clear.p = getelementptr %Heap, ptr %heap, i64 0, i32 14
  %clear = load ptr, ptr %clear.p
  %frees.all = icmp eq ptr %words, null
  br label %test
test:
  %cell = phi i64 [%first, %start], [%next.page, %skip], [%next, %onward]
  %total = phi i64 [0, %start], [%total, %skip], [%sum, %onward]
  %more = icmp slt i64 %cell, %end
  br i1 %more, label %look, label %done
look:
  %entry = call ptr @page_entry(ptr %heap, i64 %cell)
  %page = load ptr, ptr %entry
  %no.page = icmp eq ptr %page, null
  br i1 %no.page, label %skip, label %in.page
skip:
  %next.page = add i64 %cell, 64
  br label %test
in.page:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  %mpz = getelementptr %Slot, ptr %slot, i64 0, i32 2
  %had.short = load i32, ptr %mpz
  %had = sext i32 %had.short to i64
  %is.empty = icmp eq i64 %had, 0
  br i1 %is.empty, label %onward, label %holds
holds:
  br i1 %frees.all, label %free, label %judge
judge:
  %word.p = getelementptr i64, ptr %words, i64 %cell
  %word = load i64, ptr %word.p
  %kind = call i64 @llvm.abs.i64(i64 %word, i1 false)
  %is.live = icmp eq i64 %kind, 5
  br i1 %is.live, label %live, label %free
free:
  call void %clear(ptr %mpz)
  store i128 0, ptr %mpz, align 8
  br label %onward
live:
  %limbs = call i64 @limbs(ptr %mpz)
  %eighth = lshr i64 %limbs, 3
  %generous = add i64 %limbs, %eighth
  %fair = add i64 %generous, 4
  %has.shrunk = icmp sgt i64 %had, %fair
  br i1 %has.shrunk, label %trim, label %count
trim:
  call ptr %realloc(ptr %mpz, i64 %limbs)
  br label %count
count:
  %kept = phi i64 [%had, %live], [%limbs, %trim]
  %with.header = add i64 %kept, 2
  %kept.bytes = shl i64 %with.header, 3
  br label %onward
onward:
  %bytes = phi i64 [0, %in.page], [0, %free], [%kept.bytes, %count]
  %sum = add i64 %total, %bytes
  %next = add i64 %cell, 1
  br label %test
done:
  ret i64 %total
}

!0 = !{!"branch_weights", i32 1, i32 2000}
!1 = !{!"branch_weights", i32 2000, i32 1}
