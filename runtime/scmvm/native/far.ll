; The hash table of far.py.

; A cell's number and its word. Both are UNSET in a vacant entry.
%Entry = type {i64, i64}

; For the interpreter: where a cell past the array has its word, or null if Python must see to it.
define internal ptr @far_place(ptr %control, ptr %row, i64 %cell, i1 %is.written) noinline {
  %far = call ptr @get_address(ptr %control, i64 $Control.FAR)
  %near = call i64 @get(ptr %far, i64 $Far.NEAR)
  %is.near = icmp ult i64 %cell, %near
  %is.large = icmp uge i64 %cell, $Limit.SMALL
  %is.elsewhere = or i1 %is.near, %is.large
  br i1 %is.elsewhere, label %python, label %look
look:
  call i64 @change(ptr %far, i64 $Far.VISITS, i64 1)
  call i64 @change(ptr %row, i64 $Row.AWKWARD, i64 1)
  %entry = call ptr @far_entry(ptr %far, i64 %cell)
  %owner = load i64, ptr %entry
  %place = getelementptr %Entry, ptr %entry, i64 0, i32 1
  %is.vacant = icmp eq i64 %owner, $Word.UNSET
  %needs.entry = and i1 %is.vacant, %is.written
  br i1 %needs.entry, label %vacant, label %judge
vacant:
  %vacancies = call i64 @get(ptr %far, i64 $Far.VACANCIES)
  %is.crowded = icmp sle i64 %vacancies, 0
  br i1 %is.crowded, label %python, label %take
take:
  call i64 @change(ptr %far, i64 $Far.VACANCIES, i64 -1)
  store i64 %cell, ptr %entry
  ret ptr %place
judge:
  %word = load i64, ptr %place
  %is.odd = trunc i64 %word to i1
  %is.set = icmp ne i64 %word, $Word.UNSET
  %holds.large = and i1 %is.odd, %is.set
  br i1 %holds.large, label %python, label %found
found:
  ret ptr %place
python:
  ret ptr null
}

; The cell's entry, or the vacant one that it would get.
define ptr @far_entry(ptr %far, i64 %cell) nounwind {
start:
  %entries = call ptr @get_address(ptr %far, i64 $Far.ENTRIES)
  %bits = call i64 @get(ptr %far, i64 $Far.BITS)
  %unused = sub i64 64, %bits
  %mask = lshr i64 -1, %unused
  ; Each four neighbours stay together, for the processor's cache.
  %group = lshr i64 %cell, 2
  %member = and i64 %cell, 3
  %once = mul i64 %group, u0x9E3779B97F4A7C15
  %high = lshr i64 %once, 32
  %folded = xor i64 %once, %high
  %twice = mul i64 %folded, u0x9E3779B97F4A7C15
  %hash = lshr i64 %twice, %unused
  %first = xor i64 %hash, %member
  br label %probe
probe:
  %index = phi i64 [%first, %start], [%wrapped, %probe]
  %entry = getelementptr %Entry, ptr %entries, i64 %index
  %owner = load i64, ptr %entry
  %is.own = icmp eq i64 %owner, %cell
  %is.vacant = icmp eq i64 %owner, $Word.UNSET
  %ends = or i1 %is.own, %is.vacant
  %next = add i64 %index, 1
  %wrapped = and i64 %next, %mask
  br i1 %ends, label %done, label %probe
done:
  ret ptr %entry
}

; Puts the set cells among so many old entries into the table, which has room for them.
define void @far_refill(ptr %far, ptr %old, i64 %count) nounwind {
start:
  br label %look
look:
  %index = phi i64 [0, %start], [%next, %onward]
  %entry = getelementptr %Entry, ptr %old, i64 %index
  %both = load %Entry, ptr %entry
  %word = extractvalue %Entry %both, 1
  %is.set = icmp ne i64 %word, $Word.UNSET
  br i1 %is.set, label %put, label %onward
put:
  %cell = extractvalue %Entry %both, 0
  %new = call ptr @far_entry(ptr %far, i64 %cell)
  store %Entry %both, ptr %new
  br label %onward
onward:
  %next = add i64 %index, 1
  %more = icmp ult i64 %next, %count
  br i1 %more, label %look, label %done
done:
  ret void
}

; Moves the cells below `size` from so many entries to the array of words, and counts them.
; Their entries stay taken, so that probes still pass over them.
define i64 @far_move(ptr %entries, i64 %count, ptr %words, i64 %size) nounwind {
start:
  br label %look
look:
  %index = phi i64 [0, %start], [%next, %onward]
  %moved = phi i64 [0, %start], [%total, %onward]
  %entry = getelementptr %Entry, ptr %entries, i64 %index
  %place = getelementptr %Entry, ptr %entry, i64 0, i32 1
  %cell = load i64, ptr %entry
  %word = load i64, ptr %place
  %is.covered = icmp ult i64 %cell, %size
  %is.set = icmp ne i64 %word, $Word.UNSET
  %moves = and i1 %is.covered, %is.set
  br i1 %moves, label %move, label %onward
move:
  call void @set(ptr %words, i64 %cell, i64 %word)
  store i64 $Word.UNSET, ptr %place
  %one.more = add i64 %moved, 1
  br label %onward
onward:
  %total = phi i64 [%moved, %look], [%one.more, %move]
  %next = add i64 %index, 1
  %more = icmp ult i64 %next, %count
  br i1 %more, label %look, label %done
done:
  ret i64 %total
}
