; From a large value's word to its cell's slot, and back.

%Hold = type {i64, i64, ptr}
%Slot = type {%Hold, %Hold}

; Whether both words are small or wide, and the heap has not asked for Python's attention.
define internal i1 @is_easy(ptr %heap, i64 %a, i64 %b) alwaysinline {
  %a.fits = call i1 @has_magnitude(i64 %a)
  %b.fits = call i1 @has_magnitude(i64 %b)
  %effort = call i64 @get(ptr %heap, i64 $Heap.EFFORT)
  %rested = icmp sge i64 %effort, 0
  %both = and i1 %a.fits, %b.fits
  %easy = and i1 %both, %rested
  %likely = call i1 @llvm.expect.i1(i1 %easy, i1 true)
  ret i1 %likely
}
declare i1 @llvm.expect.i1(i1, i1)

define internal i1 @is_long(i64 %word) alwaysinline {
  %kind = call i64 @llvm.abs.i64(i64 %word, i1 false)
  %is.long = icmp eq i64 %kind, $Word.LONG
  ret i1 %is.long
}

; Whether the word is small or wide. In their last four bits LONG, -LONG and UNSET are 5, 11 and 15,
; and those are the bits of the mask.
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
  %mark = select i1 %negative, i64 -$Word.WIDE, i64 $Word.WIDE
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
  %directory = call ptr @get_address(ptr %heap, i64 $Heap.DIRECTORY)
  %number = ashr i64 %cell, $Page.BITS
  %entry = getelementptr ptr, ptr %directory, i64 %number
  ret ptr %entry
}

define internal ptr @slot(ptr %heap, i64 %cell) alwaysinline {
  %entry = call ptr @page_entry(ptr %heap, i64 %cell)
  %page = load ptr, ptr %entry
  %mask = sub i64 $Page.SLOTS, 1
  %index = and i64 %cell, %mask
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
  %new = call ptr @get_address(ptr %heap, i64 $Heap.NEXT_PAGE)
  store ptr %new, ptr %entry
  %next = getelementptr %Slot, ptr %new, i64 $Page.SLOTS
  call void @set_address(ptr %heap, i64 $Heap.NEXT_PAGE, ptr %next)
  %last = call ptr @get_address(ptr %heap, i64 $Heap.LAST_PAGE)
  %is.low = icmp uge ptr %next, %last
  br i1 %is.low, label %ask, label %found
ask:
  call void @ask_for_python(ptr %heap)
  br label %found
found:
  %slot = call ptr @slot(ptr %heap, i64 %cell)
  ret ptr %slot
}

; The operation goes on, and the next one is refused.
define internal void @ask_for_python(ptr %heap) alwaysinline {
  call void @set(ptr %heap, i64 $Heap.EFFORT, i64 -1)
  ret void
}
