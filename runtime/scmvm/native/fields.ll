; What the other .ll files share: access to the records of layout.py, and LLVM's own functions.

define internal i64 @get(ptr %record, i64 %field) alwaysinline {
  %place = getelementptr i64, ptr %record, i64 %field
  %value = load i64, ptr %place
  ret i64 %value
}

define internal ptr @get_address(ptr %record, i64 %field) alwaysinline {
  %place = getelementptr i64, ptr %record, i64 %field
  %address = load ptr, ptr %place
  ret ptr %address
}

define internal void @set(ptr %record, i64 %field, i64 %value) alwaysinline {
  %place = getelementptr i64, ptr %record, i64 %field
  store i64 %value, ptr %place
  ret void
}

define internal void @set_address(ptr %record, i64 %field, ptr %address) alwaysinline {
  %place = getelementptr i64, ptr %record, i64 %field
  store ptr %address, ptr %place
  ret void
}

; Adds to the field, and gives its new value.
define internal i64 @change(ptr %record, i64 %field, i64 %amount) alwaysinline {
  %place = getelementptr i64, ptr %record, i64 %field
  %old = load i64, ptr %place
  %new = add i64 %old, %amount
  store i64 %new, ptr %place
  ret i64 %new
}

declare {i64, i1} @llvm.sadd.with.overflow.i64(i64, i64)
declare {i64, i1} @llvm.ssub.with.overflow.i64(i64, i64)
declare {i64, i1} @llvm.smul.with.overflow.i64(i64, i64)
declare i64 @llvm.abs.i64(i64, i1)
declare i64 @llvm.smin.i64(i64, i64)
declare i64 @llvm.smax.i64(i64, i64)

; For a branch whose condition is rare, and for one whose condition is usual.
!0 = !{!"branch_weights", i32 1, i32 2000}
!1 = !{!"branch_weights", i32 2000, i32 1}
