; The operations of large.ll on values of any length, by GMP.
;
; The machines compare by subtracting, and code may swap by the difference too. So a difference of
; long values is put off until its digits are needed: its slot holds both numbers, and its word has
; its sign. Neither a - (a - b) nor b + (a - b) needs them.

; A value of at most two limbs, as a number that GMP only reads.
%View = type {%Mpz, i128}

; x := y, for a word that is long or unset.
define internal %Words @copy_long(ptr %heap, i64 %x, i64 %y, i64 %b) noinline {
  %may = call i1 @may_use_gmp(ptr %heap, i64 0, i64 %b)
  br i1 %may, label %copy, label %refuse, !prof !1
copy:
  %from = call ptr @slot(ptr %heap, i64 %y)
  %to = call ptr @slot_to_write(ptr %heap, i64 %x)
  call void @know_lead(ptr %from)
  call void @share(ptr %heap, ptr %to, ptr %from)
  %from.subtrahend = call ptr @subtrahend(ptr %from)
  %to.subtrahend = call ptr @subtrahend(ptr %to)
  %is.difference = call i1 @is_difference(ptr %from)
  br i1 %is.difference, label %difference, label %plain
plain:
  call void @release(ptr %heap, ptr %to.subtrahend)
  br label %done
difference:
  call void @share(ptr %heap, ptr %to.subtrahend, ptr %from.subtrahend)
  br label %done
done:
  %result = insertvalue %Words zeroinitializer, i64 %b, 0
  ret %Words %result
refuse:
  ret %Words {i64 $Word.UNSET, i64 $Word.UNSET}
}

; x += y or x -= y, without touching the digits if that can be done.
define internal %Words @sum_long(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i1 %minus) noinline {
start:
  %a.is.long = call i1 @is_long(i64 %a)
  %b.is.long = call i1 @is_long(i64 %b)
  %are.long = and i1 %a.is.long, %b.is.long
  br i1 %are.long, label %ask, label %compute
ask:
  %may = call i1 @may_use_gmp(ptr %heap, i64 %a, i64 %b)
  br i1 %may, label %look, label %compute, !prof !1
look:
  %x.slot = call ptr @slot(ptr %heap, i64 %x)
  %y.slot = call ptr @slot(ptr %heap, i64 %y)
  %u = call ptr @worked_out(ptr %heap, ptr %x.slot)
  %y.is.difference = call i1 @is_difference(ptr %y.slot)
  br i1 %y.is.difference, label %difference, label %plain
difference:
  %y.subtrahend = call ptr @subtrahend(ptr %y.slot)
  %cancelling = select i1 %minus, ptr %y.slot, ptr %y.subtrahend
  %remaining = select i1 %minus, ptr %y.subtrahend, ptr %y.slot
  %cancelling.number = call ptr @number(ptr %cancelling)
  %cancels = icmp eq ptr %u, %cancelling.number
  br i1 %cancels, label %cancel, label %compute
cancel:
  call void @share(ptr %heap, ptr %x.slot, ptr %remaining)
  br label %done
plain:
  %are.alike = icmp eq i64 %a, %b
  %may.put.off = and i1 %minus, %are.alike
  br i1 %may.put.off, label %compare, label %compute
compare:
  %order = call i64 @order_if_far_apart(ptr %x.slot, ptr %y.slot)
  %is.unclear = icmp eq i64 %order, 0
  br i1 %is.unclear, label %compute, label %put.off
put.off:
  %x.subtrahend = call ptr @subtrahend(ptr %x.slot)
  call void @share(ptr %heap, ptr %x.subtrahend, ptr %y.slot)
  %signed = mul i64 %a, %order
  br label %done
done:
  ; The two numbers of a difference have one sign, so cancelling leaves x's word as it is.
  %word = phi i64 [%a, %cancel], [%signed, %put.off]
  %result = insertvalue %Words zeroinitializer, i64 %word, 0
  ret %Words %result
compute:
  %function = select i1 %minus, i64 $Heap.MPZ_SUB, i64 $Heap.MPZ_ADD
  %computed = tail call %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i64 %function)
  ret %Words %computed
}

define internal i1 @is_difference(ptr %slot) alwaysinline {
  %hold = call ptr @subtrahend(ptr %slot)
  %number = call ptr @number(ptr %hold)
  %is.held = icmp ne ptr %number, null
  ret i1 %is.held
}

; For two holds: 1 if u's magnitude is the greater and -1 if v's is, provided that their leading
; bits show the difference to be long; else 0.
define internal i64 @order_if_far_apart(ptr %u, ptr %v) alwaysinline {
  call void @know_lead(ptr %u)
  call void @know_lead(ptr %v)
  %u.bits = call i64 @get(ptr %u, i64 $Hold.BITS)
  %v.bits = call i64 @get(ptr %v, i64 $Hold.BITS)
  %bits = call i64 @llvm.smax.i64(i64 %u.bits, i64 %v.bits)
  %u.lead = call i64 @lead_among(ptr %u, i64 %bits)
  %v.lead = call i64 @lead_among(ptr %v, i64 %bits)
  %u.is.less = icmp ult i64 %u.lead, %v.lead
  %u.v = sub i64 %u.lead, %v.lead
  %v.u = sub i64 %v.lead, %u.lead
  %gap = select i1 %u.is.less, i64 %v.u, i64 %u.v
  ; The difference is more than gap - 1 units of the last bit that is compared. With 192 bits such
  ; a unit is long itself; and as both values are long, at most 63 are missing.
  %short.by = sub i64 192, %bits
  %missing = call i64 @llvm.smax.i64(i64 %short.by, i64 0)
  %units = shl i64 1, %missing
  %is.long = icmp ugt i64 %gap, %units
  %order = select i1 %u.is.less, i64 -1, i64 1
  %result = select i1 %is.long, i64 %order, i64 0
  ret i64 %result
}

; The 64 highest bits of the magnitude, when it is written with this many.
define internal i64 @lead_among(ptr %hold, i64 %bits) alwaysinline {
  %own.bits = call i64 @get(ptr %hold, i64 $Hold.BITS)
  %lead = call i64 @get(ptr %hold, i64 $Hold.LEAD)
  %zeros = sub i64 %bits, %own.bits
  %shifted = lshr i64 %lead, %zeros
  %is.left = icmp ult i64 %zeros, 64
  %result = select i1 %is.left, i64 %shifted, i64 0
  ret i64 %result
}

; Fills in the hold's LEAD and BITS, unless that has been done.
define internal void @know_lead(ptr %hold) alwaysinline {
  %known = call i64 @get(ptr %hold, i64 $Hold.BITS)
  %is.known = icmp ne i64 %known, 0
  br i1 %is.known, label %done, label %find
find:
  %number = call ptr @number(ptr %hold)
  %count = call i64 @limbs(ptr %number)
  %limbs = call ptr @get_address(ptr %number, i64 $Number.LIMBS)
  %end = getelementptr i64, ptr %limbs, i64 %count
  %high = call i64 @get(ptr %end, i64 -1)
  %low = call i64 @get(ptr %end, i64 -2)
  %zeros = call i64 @llvm.ctlz.i64(i64 %high, i1 true)
  %lead = call i64 @llvm.fshl.i64(i64 %high, i64 %low, i64 %zeros)
  %all.bits = mul i64 %count, 64
  %bits = sub i64 %all.bits, %zeros
  call void @set(ptr %hold, i64 $Hold.LEAD, i64 %lead)
  call void @set(ptr %hold, i64 $Hold.BITS, i64 %bits)
  br label %done
done:
  ret void
}
declare i64 @llvm.fshl.i64(i64, i64, i64)

; The number that has the value of this slot's long word, once any subtraction has been made.
define internal ptr @worked_out(ptr %heap, ptr %slot) alwaysinline {
  %is.difference = call i1 @is_difference(ptr %slot)
  br i1 %is.difference, label %subtract, label %done
subtract:
  call void @subtract_at_last(ptr %heap, ptr %slot)
  br label %done
done:
  %number = call ptr @number(ptr %slot)
  ret ptr %number
}

define internal void @subtract_at_last(ptr %heap, ptr %slot) noinline {
  %subtrahend = call ptr @subtrahend(ptr %slot)
  %u = call ptr @number(ptr %slot)
  %v = call ptr @number(ptr %subtrahend)
  %u.limbs = call i64 @limbs(ptr %u)
  %v.limbs = call i64 @limbs(ptr %v)
  %longer = call i64 @llvm.smax.i64(i64 %u.limbs, i64 %v.limbs)
  %w = call ptr @own_number(ptr %heap, ptr %slot, i64 %longer)
  %subtract = call ptr @get_address(ptr %heap, i64 $Heap.MPZ_SUB)
  call void %subtract(ptr %w, ptr %u, ptr %v)
  call void @release(ptr %heap, ptr %subtrahend)
  call void @spend_effort(ptr %heap, i64 %longer)
  ret void
}

; `function` is the field of the heap that holds GMP's.
define internal %Words @with_gmp(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b, i64 %function) noinline {
start:
  %a.view = alloca %View
  %b.view = alloca %View
  %may = call i1 @may_use_gmp(ptr %heap, i64 %a, i64 %b)
  br i1 %may, label %measure, label %refuse, !prof !1
measure:
  %u = call ptr @as_mpz(ptr %heap, i64 %x, i64 %a, ptr %a.view)
  %v = call ptr @as_mpz(ptr %heap, i64 %y, i64 %b, ptr %b.view)
  %u.limbs = call i64 @limbs(ptr %u)
  %v.limbs = call i64 @limbs(ptr %v)
  %longer = call i64 @llvm.smax.i64(i64 %u.limbs, i64 %v.limbs)
  %shorter = call i64 @llvm.smin.i64(i64 %u.limbs, i64 %v.limbs)
  %multiplies = icmp eq i64 %function, $Heap.MPZ_MUL
  %divides = icmp eq i64 %function, $Heap.MPZ_FDIV_QR
  %both = add i64 %longer, %shorter
  %unless.product = select i1 %divides, i64 %u.limbs, i64 %longer
  %x.limbs = select i1 %multiplies, i64 %both, i64 %unless.product
  %most = call i64 @get(ptr %heap, i64 $Heap.MOST_LIMBS)
  %is.oversized = icmp sgt i64 %x.limbs, %most
  br i1 %is.oversized, label %oversized, label %price, !prof !0
price:
  ; The cell is already charged for the value that it has.
  %growth = sub i64 %x.limbs, %u.limbs
  %bytes = mul i64 %growth, 8
  %room = call i64 @get(ptr %heap, i64 $Heap.ROOM)
  %lacks.room = icmp sgt i64 %bytes, %room
  br i1 %lacks.room, label %no.room, label %operate, !prof !0
operate:
  %gmp = call ptr @get_address(ptr %heap, i64 %function)
  %x.slot = call ptr @slot_to_write(ptr %heap, i64 %x)
  call void @release_subtrahend(ptr %heap, ptr %x.slot)
  br i1 %divides, label %divide, label %binary
binary:
  %w = call ptr @own_number(ptr %heap, ptr %x.slot, i64 %x.limbs)
  call void %gmp(ptr %w, ptr %u, ptr %v)
  br label %done
divide:
  ; Both slots release first: u and v must keep a holder until GMP has read them.
  %y.slot = call ptr @slot_to_write(ptr %heap, i64 %y)
  call void @release_subtrahend(ptr %heap, ptr %y.slot)
  %quotient = call ptr @own_number(ptr %heap, ptr %x.slot, i64 %x.limbs)
  %rest = call ptr @own_number(ptr %heap, ptr %y.slot, i64 %v.limbs)
  call void %gmp(ptr %quotient, ptr %rest, ptr %u, ptr %v)
  %rest.word = call i64 @word_of(ptr %heap, i64 %y, ptr %rest)
  br label %done
done:
  %x.number = phi ptr [%w, %binary], [%quotient, %divide]
  %y.word = phi i64 [0, %binary], [%rest.word, %divide]
  ; Past a few hundred limbs, GMP needs far fewer passes than the schoolbook does.
  %is.heavy = or i1 %multiplies, %divides
  %rows = call i64 @llvm.smin.i64(i64 %shorter, i64 300)
  %passes = select i1 %is.heavy, i64 %rows, i64 1
  %work = mul i64 %longer, %passes
  call void @spend_effort(ptr %heap, i64 %work)
  %x.word = call i64 @word_of(ptr %heap, i64 %x, ptr %x.number)
  %half = insertvalue %Words zeroinitializer, i64 %x.word, 0
  %result = insertvalue %Words %half, i64 %y.word, 1
  ret %Words %result
oversized:
  call void @set(ptr %heap, i64 $Heap.LACK, i64 $Lack.OVERSIZED)
  br label %refuse
no.room:
  call void @set(ptr %heap, i64 $Heap.LACK, i64 $Lack.ROOM)
  call void @set(ptr %heap, i64 $Heap.WANTED, i64 %bytes)
  br label %refuse
refuse:
  ret %Words {i64 $Word.UNSET, i64 $Word.UNSET}
}

; If not, the heap's LACK says why.
define internal i1 @may_use_gmp(ptr %heap, i64 %a, i64 %b) alwaysinline {
  %effort = call i64 @get(ptr %heap, i64 $Heap.EFFORT)
  %is.tired = icmp slt i64 %effort, 0
  %gmp = call ptr @get_address(ptr %heap, i64 $Heap.MPZ_ADD)
  %no.gmp = icmp eq ptr %gmp, null
  %a.unset = icmp eq i64 %a, $Word.UNSET
  %b.unset = icmp eq i64 %b, $Word.UNSET
  %unset = or i1 %a.unset, %b.unset
  %unable = or i1 %no.gmp, %unset
  %may.not = or i1 %is.tired, %unable
  br i1 %may.not, label %no, label %yes, !prof !0
yes:
  ret i1 true
no:
  %lack = select i1 %is.tired, i64 $Lack.TURN, i64 $Lack.PYTHON
  call void @set(ptr %heap, i64 $Heap.LACK, i64 %lack)
  ret i1 false
}

; Counts work in limbs, so that Python gets its turn however long the numbers are.
define internal void @spend_effort(ptr %heap, i64 %limbs) alwaysinline {
  %spent = sub i64 0, %limbs
  call i64 @change(ptr %heap, i64 $Heap.EFFORT, i64 %spent)
  ret void
}

; The cell's own number, or for a shorter value the view, filled in.
define internal ptr @as_mpz(ptr %heap, i64 %cell, i64 %word, ptr %view) alwaysinline {
  %is.short = call i1 @has_magnitude(i64 %word)
  br i1 %is.short, label %short, label %long
long:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  %own = call ptr @worked_out(ptr %heap, ptr %slot)
  ret ptr %own
short:
  %magnitude = call i128 @magnitude(ptr %heap, i64 %cell, i64 %word)
  %digits = getelementptr %View, ptr %view, i64 0, i32 1
  store i128 %magnitude, ptr %digits, align 8
  %has.one = icmp ne i128 %magnitude, 0
  %has.two = icmp ugt i128 %magnitude, u0xFFFFFFFFFFFFFFFF
  %up.to.one = zext i1 %has.one to i32
  %limbs = select i1 %has.two, i32 2, i32 %up.to.one
  %negated = sub i32 0, %limbs
  %negative = icmp slt i64 %word, 0
  %size = select i1 %negative, i32 %negated, i32 %limbs
  %size.p = getelementptr %Mpz, ptr %view, i64 0, i32 1
  store i32 2, ptr %view
  store i32 %size, ptr %size.p
  call void @set_address(ptr %view, i64 $Number.LIMBS, ptr %digits)
  ret ptr %view
}

; The word for a result of GMP's. One of two limbs or fewer moves out, and leaves its room behind.
define internal i64 @word_of(ptr %heap, i64 %cell, ptr %mpz) alwaysinline {
  %size = call i64 @signed_limbs(ptr %mpz)
  %negative = icmp slt i64 %size, 0
  %count = call i64 @llvm.abs.i64(i64 %size, i1 false)
  %is.long = icmp ugt i64 %count, 2
  br i1 %is.long, label %long, label %short
long:
  %mark = select i1 %negative, i64 -$Word.LONG, i64 $Word.LONG
  ret i64 %mark
short:
  %limbs = call ptr @get_address(ptr %mpz, i64 $Number.LIMBS)
  %first = call i64 @get(ptr %limbs, i64 0)
  %second = call i64 @get(ptr %limbs, i64 1)
  %has.none = icmp eq i64 %count, 0
  %has.two = icmp eq i64 %count, 2
  %low = select i1 %has.none, i64 0, i64 %first
  %high = select i1 %has.two, i64 %second, i64 0
  %magnitude = call i128 @join(i64 %high, i64 %low)
  %word = call i64 @settle(ptr %heap, i64 %cell, i128 %magnitude, i1 %negative)
  ret i64 %word
}
