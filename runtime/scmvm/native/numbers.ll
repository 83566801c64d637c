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
  %first = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  call void @set_address(ptr %number, i64 $Number.NEXT_SPARE, ptr %first)
  call void @set_address(ptr %heap, i64 $Heap.SPARE, ptr %number)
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
  %spare = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  %has.none = icmp eq ptr %spare, null
  br i1 %has.none, label %make, label %reuse, !prof !0
reuse:
  %next = call ptr @get_address(ptr %spare, i64 $Number.NEXT_SPARE)
  call void @set_address(ptr %heap, i64 $Heap.SPARE, ptr %next)
  ret ptr %spare
make:
  call void @charge(ptr %heap, i64 $Number)
  %calloc = call ptr @get_address(ptr %heap, i64 $Heap.CALLOC)
  %new = call ptr %calloc(i64 $Number, i64 8)
  ret ptr %new
}

; Lets go of the numbers of the cells whose words have been overwritten, or with no words of all
; cells; frees the spares; and gives the bytes that the cells below `end` are charged for.
define i64 @sweep(ptr %heap, ptr %words, i64 %end) nounwind {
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
  call void @free_spares(ptr %heap)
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

define internal void @free_spares(ptr %heap) alwaysinline {
  %clear = call ptr @get_address(ptr %heap, i64 $Heap.MPZ_CLEAR)
  %free = call ptr @get_address(ptr %heap, i64 $Heap.FREE)
  br label %test
test:
  %spare = call ptr @get_address(ptr %heap, i64 $Heap.SPARE)
  %has.none = icmp eq ptr %spare, null
  br i1 %has.none, label %done, label %one
one:
  %next = call ptr @get_address(ptr %spare, i64 $Number.NEXT_SPARE)
  call void @set_address(ptr %heap, i64 $Heap.SPARE, ptr %next)
  call void %clear(ptr %spare)
  call void %free(ptr %spare)
  br label %test
done:
  ret void
}
