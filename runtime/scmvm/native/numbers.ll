; The Numbers that long values lie in. Slots share one until a cell changes its value.
;
; A slot goes on holding its number when its cell is given a shorter value, until the cell's next
; long value or a sweep. Each holder is charged for the digits, as if it had its own.

; GMP's own: limbs allocated, limbs used with the value's sign, and the limbs.
%Mpz = type {i32, i32, ptr}

define internal i64 @capacity(ptr %number) alwaysinline {
  %capacity = load i32, ptr %number
  %extended = sext i32 %capacity to i64
  ret i64 %extended
}

define internal i64 @signed_limbs(ptr %number) alwaysinline {
  %size.p = getelementptr %Mpz, ptr %number, i64 0, i32 1
  %size = load i32, ptr %size.p
  %extended = sext i32 %size to i64
  ret i64 %extended
}

define internal i64 @limbs(ptr %number) alwaysinline {
  %size = call i64 @signed_limbs(ptr %number)
  %limbs = call i64 @llvm.abs.i64(i64 %size, i1 false)
  ret i64 %limbs
}

; For after a long value has been written to the slot's number.
define void @note_lead(ptr %slot) nounwind alwaysinline {
  %number = call ptr @get_address(ptr %slot, i64 $Slot.NUMBER)
  %count = call i64 @limbs(ptr %number)
  %limbs = call ptr @get_address(ptr %number, i64 $Number.LIMBS)
  %end = getelementptr i64, ptr %limbs, i64 %count
  %high = call i64 @get(ptr %end, i64 -1)
  %low = call i64 @get(ptr %end, i64 -2)
  %zeros = call i64 @llvm.ctlz.i64(i64 %high, i1 true)
  %lead = call i64 @llvm.fshl.i64(i64 %high, i64 %low, i64 %zeros)
  %all.bits = mul i64 %count, 64
  %bits = sub i64 %all.bits, %zeros
  call void @set(ptr %number, i64 $Number.BITS, i64 %bits)
  call void @set(ptr %number, i64 $Number.LEAD, i64 %lead)
  call void @fetch_lead(ptr %slot, ptr %number)
  ret void
}
declare i64 @llvm.fshl.i64(i64, i64, i64)

define internal void @fetch_lead(ptr %slot, ptr %number) alwaysinline {
  %lead = call i64 @get(ptr %number, i64 $Number.LEAD)
  %bits = call i64 @get(ptr %number, i64 $Number.BITS)
  call void @set(ptr %slot, i64 $Slot.LOW, i64 %lead)
  call void @set(ptr %slot, i64 $Slot.HIGH, i64 %bits)
  ret void
}

; Takes the bytes of so many limbs from the room, and asks for a sweep if it has run out.
define internal void @charge(ptr %heap, i64 %limbs) alwaysinline {
  %bytes = mul i64 %limbs, -8
  %room = call i64 @change(ptr %heap, i64 $Heap.ROOM, i64 %bytes)
  %is.spent = icmp slt i64 %room, 0
  br i1 %is.spent, label %ask, label %done, !prof !0
ask:
  call void @ask_for_python(ptr %heap)
  br label %done
done:
  ret void
}

; Makes a field of the slot hold this number, which has another holder.
define internal void @share(ptr %heap, ptr %slot, i64 %field, ptr %number) alwaysinline {
  call i64 @change(ptr %number, i64 $Number.HOLDERS, i64 1)
  call void @release(ptr %heap, ptr %slot, i64 %field)
  call void @set_address(ptr %slot, i64 %field, ptr %number)
  %limbs = call i64 @limbs(ptr %number)
  call void @charge(ptr %heap, i64 %limbs)
  ret void
}

; Makes a field of the slot hold nothing. A number that loses its last holder becomes a spare.
define internal void @release(ptr %heap, ptr %slot, i64 %field) alwaysinline {
  %number = call ptr @get_address(ptr %slot, i64 %field)
  %is.empty = icmp eq ptr %number, null
  br i1 %is.empty, label %done, label %holds
holds:
  call void @set_address(ptr %slot, i64 %field, ptr null)
  %holders = call i64 @change(ptr %number, i64 $Number.HOLDERS, i64 -1)
  %was.last = icmp eq i64 %holders, 0
  br i1 %was.last, label %spare, label %refund
spare:
  call void @add_spare(ptr %heap, ptr %number)
  br label %done
refund:
  %limbs = call i64 @limbs(ptr %number)
  %bytes = mul i64 %limbs, 8
  call i64 @change(ptr %heap, i64 $Heap.ROOM, i64 %bytes)
  br label %done
done:
  ret void
}

; A number that this slot alone holds, long enough for a result of so many limbs with its carries,
; so that GMP itself never has to enlarge it. If the slot's number was shared, that one lives on.
define internal ptr @own_number(ptr %heap, ptr %slot, i64 %limbs) alwaysinline {
start:
  %old = call ptr @get_address(ptr %slot, i64 $Slot.NUMBER)
  %has.none = icmp eq ptr %old, null
  br i1 %has.none, label %replace, label %has.one
has.one:
  %holders = call i64 @get(ptr %old, i64 $Number.HOLDERS)
  %is.own = icmp eq i64 %holders, 1
  br i1 %is.own, label %measure, label %replace
replace:
  call void @release(ptr %heap, ptr %slot, i64 $Slot.NUMBER)
  %new = call ptr @unheld_number(ptr %heap)
  call void @set(ptr %new, i64 $Number.HOLDERS, i64 1)
  call void @set_address(ptr %slot, i64 $Slot.NUMBER, ptr %new)
  br label %measure
measure:
  %number = phi ptr [%old, %has.one], [%new, %replace]
  %had = call i64 @capacity(ptr %number)
  %needed = add i64 %limbs, 2
  %fits = icmp sle i64 %needed, %had
  br i1 %fits, label %done, label %grow, !prof !1
grow:
  %to.spare = lshr i64 %needed, 4
  %length = add i64 %needed, %to.spare
  %growth = sub i64 %length, %had
  call void @charge(ptr %heap, i64 %growth)
  %realloc = call ptr @get_address(ptr %heap, i64 $Heap.MPZ_REALLOC)
  call ptr %realloc(ptr %number, i64 %length)
  br label %done
done:
  ret ptr %number
}

; For large.py, which writes a value of so many limbs into it.
define ptr @number_to_set(ptr %heap, ptr %slot, i64 %limbs) nounwind {
  call void @release(ptr %heap, ptr %slot, i64 $Slot.SUBTRAHEND)
  %number = call ptr @own_number(ptr %heap, ptr %slot, i64 %limbs)
  ret ptr %number
}

define internal ptr @unheld_number(ptr %heap) alwaysinline {
  %first = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  %has.none = icmp eq ptr %first, null
  br i1 %has.none, label %make, label %take, !prof !0
make:
  call void @make_spares(ptr %heap)
  br label %take
take:
  %spare = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  %next = call ptr @get_address(ptr %spare, i64 $Number.NEXT_SPARE)
  call void @set_address(ptr %heap, i64 $Heap.SPARE, ptr %next)
  ret ptr %spare
}

; A block at a time, so that numbers lie close together and not each beside its limbs.
define internal void @make_spares(ptr %heap) noinline {
start:
  %bytes = mul i64 $Number, 8
  %calloc = call ptr @get_address(ptr %heap, i64 $Heap.CALLOC)
  %block = call ptr %calloc(i64 $Block.NUMBERS, i64 %bytes)
  %others = call ptr @get_address(ptr %heap, i64 $Heap.BLOCKS)
  store ptr %others, ptr %block
  call void @set_address(ptr %heap, i64 $Heap.BLOCKS, ptr %block)
  br label %one
one:
  %after = phi i64 [$Block.NUMBERS, %start], [%index, %one]
  %index = sub i64 %after, 1
  %number = getelementptr [$Number x i64], ptr %block, i64 %index
  call void @add_spare(ptr %heap, ptr %number)
  %more = icmp ugt i64 %index, 1  ; the first place holds the link
  br i1 %more, label %one, label %done
done:
  ret void
}

define internal void @add_spare(ptr %heap, ptr %number) alwaysinline {
  %first = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  call void @set_address(ptr %number, i64 $Number.NEXT_SPARE, ptr %first)
  call void @set_address(ptr %heap, i64 $Heap.SPARE, ptr %number)
  ret void
}

; Lets go of the numbers of the cells whose words have been overwritten, or with no words of all
; cells; empties the spares; and gives the bytes that the cells below `end` are charged for.
define i64 @sweep(ptr %heap, ptr %words, i64 %end) nounwind noinline {
start:
  %frees.all = icmp eq ptr %words, null
  br label %test
test:
  %cell = phi i64 [0, %start], [%next.page, %skip], [%next, %onward]
  %total = phi i64 [0, %start], [%total, %skip], [%sum, %onward]
  %more = icmp slt i64 %cell, %end
  br i1 %more, label %look, label %done
look:
  %entry = call ptr @page_entry(ptr %heap, i64 %cell)
  %page = load ptr, ptr %entry
  %no.page = icmp eq ptr %page, null
  br i1 %no.page, label %skip, label %in.page
skip:
  %next.page = add i64 %cell, $Page.SLOTS
  br label %test
in.page:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  br i1 %frees.all, label %dead, label %judge
judge:
  %word = call i64 @get(ptr %words, i64 %cell)
  %is.live = call i1 @is_long(i64 %word)
  br i1 %is.live, label %live, label %dead
dead:
  call void @release(ptr %heap, ptr %slot, i64 $Slot.NUMBER)
  call void @release(ptr %heap, ptr %slot, i64 $Slot.SUBTRAHEND)
  br label %onward
live:
  %number = call ptr @worked_out(ptr %heap, ptr %slot)
  %kept = call i64 @trim(ptr %heap, ptr %number)
  br label %onward
onward:
  %bytes = phi i64 [0, %dead], [%kept, %live]
  %sum = add i64 %total, %bytes
  %next = add i64 %cell, 1
  br label %test
done:
  call void @empty_spares(ptr %heap)
  ret i64 %total
}

; Takes back the room of a number that has shrunk, and gives the bytes that it has left.
define internal i64 @trim(ptr %heap, ptr %number) alwaysinline {
start:
  %had = call i64 @capacity(ptr %number)
  %limbs = call i64 @limbs(ptr %number)
  %eighth = lshr i64 %limbs, 3
  %generous = add i64 %limbs, %eighth
  %fair = add i64 %generous, 4
  %has.shrunk = icmp sgt i64 %had, %fair
  br i1 %has.shrunk, label %shorten, label %count
shorten:
  %realloc = call ptr @get_address(ptr %heap, i64 $Heap.MPZ_REALLOC)
  call ptr %realloc(ptr %number, i64 %limbs)
  br label %count
count:
  %kept = phi i64 [%had, %start], [%limbs, %shorten]
  %with.header = add i64 %kept, $Number
  %bytes = mul i64 %with.header, 8
  ret i64 %bytes
}

; Frees their limbs.
define internal void @empty_spares(ptr %heap) alwaysinline {
start:
  %clear = call ptr @get_address(ptr %heap, i64 $Heap.MPZ_CLEAR)
  %first = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  br label %test
test:
  %spare = phi ptr [%first, %start], [%next, %one]
  %is.end = icmp eq ptr %spare, null
  br i1 %is.end, label %done, label %one
one:
  call void %clear(ptr %spare)
  store %Mpz zeroinitializer, ptr %spare
  %next = call ptr @get_address(ptr %spare, i64 $Number.NEXT_SPARE)
  br label %test
done:
  ret void
}

; Frees every number, at the end of a run.
define void @free_numbers(ptr %heap, i64 %cells) nounwind {
start:
  call i64 @sweep(ptr %heap, ptr null, i64 %cells)
  %free = call ptr @get_address(ptr %heap, i64 $Heap.FREE)
  %first = call ptr @get_address(ptr %heap, i64 $Heap.BLOCKS)
  br label %test
test:
  %block = phi ptr [%first, %start], [%next, %one]
  %is.end = icmp eq ptr %block, null
  br i1 %is.end, label %done, label %one
one:
  %next = load ptr, ptr %block
  call void %free(ptr %block)
  br label %test
done:
  ret void
}
