; The Numbers that long values lie in. Slots share one until a cell changes its value.
;
; A slot goes on holding its number when its cell is given a shorter value, until the cell's next
; long value or a sweep. Each holder is charged for the digits, as if it had its own.

; GMP's own: limbs allocated, limbs used with the value's sign, and the limbs.
%Mpz = type {i32, i32, ptr}
; An entry of the log: a number, and 1 if it has gained a holder or -1 if it has lost one.
%Change = type {ptr, i64}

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

; A slot's address is also that of its first hold. This is the second.
define internal ptr @subtrahend(ptr %slot) alwaysinline {
  %hold = getelementptr %Slot, ptr %slot, i64 0, i32 1
  ret ptr %hold
}

define internal ptr @number(ptr %hold) alwaysinline {
  %number = call ptr @get_address(ptr %hold, i64 $Hold.NUMBER)
  ret ptr %number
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

; Makes one hold the same as another.
define internal void @share(ptr %heap, ptr %to, ptr %from) alwaysinline {
  %whole = load %Hold, ptr %from
  %number = extractvalue %Hold %whole, $Hold.NUMBER
  call void @llvm.prefetch.p0(ptr %number, i32 0, i32 3, i32 1)  ; data, to be kept near
  call void @log(ptr %heap, ptr %number, i64 1)
  call void @release(ptr %heap, ptr %to)
  store %Hold %whole, ptr %to
  ret void
}
declare void @llvm.prefetch.p0(ptr, i32, i32, i32)

define internal void @release(ptr %heap, ptr %hold) alwaysinline {
  %number = call ptr @number(ptr %hold)
  %is.empty = icmp eq ptr %number, null
  br i1 %is.empty, label %done, label %holds
holds:
  call void @set_address(ptr %hold, i64 $Hold.NUMBER, ptr null)
  call void @log(ptr %heap, ptr %number, i64 -1)
  br label %done
done:
  ret void
}

define internal void @release_subtrahend(ptr %heap, ptr %slot) alwaysinline {
  %hold = call ptr @subtrahend(ptr %slot)
  call void @release(ptr %heap, ptr %hold)
  ret void
}

; Holders are counted in batches. One at a time, a sort would wait for each number to be fetched.
define internal void @log(ptr %heap, ptr %number, i64 %change) alwaysinline {
  %log = call ptr @get_address(ptr %heap, i64 $Heap.LOG)
  %logged = call i64 @change(ptr %heap, i64 $Heap.LOGGED, i64 1)
  %index = sub i64 %logged, 1
  %number.p = getelementptr %Change, ptr %log, i64 %index, i32 0
  %change.p = getelementptr %Change, ptr %log, i64 %index, i32 1
  store ptr %number, ptr %number.p
  store i64 %change, ptr %change.p
  %is.full = icmp eq i64 %logged, $Log.LENGTH
  br i1 %is.full, label %count, label %done, !prof !0
count:
  call void @count_logged(ptr %heap)
  br label %done
done:
  ret void
}

; Brings every number's HOLDERS up to date.
define internal void @count_holders(ptr %heap) alwaysinline {
  %logged = call i64 @get(ptr %heap, i64 $Heap.LOGGED)
  %is.empty = icmp eq i64 %logged, 0
  br i1 %is.empty, label %done, label %count
count:
  call void @count_logged(ptr %heap)
  br label %done
done:
  ret void
}

; A number that loses its last holder becomes a spare, and stays charged for until a sweep.
define internal void @count_logged(ptr %heap) noinline {
start:
  %log = call ptr @get_address(ptr %heap, i64 $Heap.LOG)
  %logged = call i64 @get(ptr %heap, i64 $Heap.LOGGED)
  call void @set(ptr %heap, i64 $Heap.LOGGED, i64 0)
  br label %one
one:
  %index = phi i64 [0, %start], [%next, %onward]
  %total = phi i64 [0, %start], [%sum, %onward]
  %entry = getelementptr %Change, ptr %log, i64 %index
  %both = load %Change, ptr %entry
  %number = extractvalue %Change %both, 0
  %change = extractvalue %Change %both, 1
  %holders = call i64 @change(ptr %number, i64 $Number.HOLDERS, i64 %change)
  %is.spare = icmp eq i64 %holders, 0
  br i1 %is.spare, label %spare, label %held
spare:
  call void @add_spare(ptr %heap, ptr %number)
  br label %onward
held:
  %limbs = call i64 @limbs(ptr %number)
  %due = mul i64 %limbs, %change
  br label %onward
onward:
  %amount = phi i64 [0, %spare], [%due, %held]
  %sum = add i64 %total, %amount
  %next = add i64 %index, 1
  %more = icmp ult i64 %next, %logged
  br i1 %more, label %one, label %done
done:
  call void @charge(ptr %heap, i64 %sum)
  ret void
}

; A number that this slot alone holds, long enough for a result of so many limbs with its carries,
; so that GMP itself never has to enlarge it. If the slot's number was shared, that one lives on.
define internal ptr @own_number(ptr %heap, ptr %slot, i64 %limbs) alwaysinline {
start:
  call void @count_holders(ptr %heap)
  call void @set(ptr %slot, i64 $Hold.BITS, i64 0)
  %old = call ptr @number(ptr %slot)
  %has.none = icmp eq ptr %old, null
  br i1 %has.none, label %replace, label %has.one
has.one:
  %holders = call i64 @get(ptr %old, i64 $Number.HOLDERS)
  %is.own = icmp eq i64 %holders, 1
  br i1 %is.own, label %measure, label %replace
replace:
  call void @release(ptr %heap, ptr %slot)
  %new = call ptr @unheld_number(ptr %heap)
  call void @set(ptr %new, i64 $Number.HOLDERS, i64 1)
  call void @set_address(ptr %slot, i64 $Hold.NUMBER, ptr %new)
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
  call void @release_subtrahend(ptr %heap, ptr %slot)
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
  call void @release(ptr %heap, ptr %slot)
  call void @release_subtrahend(ptr %heap, ptr %slot)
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
  call void @count_holders(ptr %heap)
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
