; Loops over arrays of the words of words.py, which would be slow in Python.

; How many of the words at 0, stride, 2 stride, … below the end are set.
define i64 @count_set(ptr %words, i64 %end, i64 %stride) nounwind {
start:
  br label %loop
loop:
  %cell = phi i64 [0, %start], [%next, %loop]
  %count = phi i64 [0, %start], [%total, %loop]
  %word.p = getelementptr i64, ptr %words, i64 %cell
  %word = load i64, ptr %word.p
  %set = icmp ne i64 %word, $Word.UNSET
  %one = zext i1 %set to i64
  %total = add i64 %count, %one
  %next = add i64 %cell, %stride
  %more = icmp ult i64 %next, %end
  br i1 %more, label %loop, label %done
done:
  ret i64 %total
}

; Turns a count of integers, at least one, into words in place. Returns 0 if any is not small.
define i64 @pack(ptr %integers, i64 %count) nounwind {
start:
  br label %loop
loop:
  %index = phi i64 [0, %start], [%next, %loop]
  %small = phi i1 [true, %start], [%all.small, %loop]
  %item = getelementptr i64, ptr %integers, i64 %index
  %integer = load i64, ptr %item
  %word = shl i64 %integer, 1
  store i64 %word, ptr %item
  %back = ashr i64 %word, 1
  %same = icmp eq i64 %back, %integer
  %all.small = and i1 %small, %same
  %next = add i64 %index, 1
  %more = icmp ult i64 %next, %count
  br i1 %more, label %loop, label %done
done:
  %result = zext i1 %all.small to i64
  ret i64 %result
}

; The reverse. Returns 0 if any word is odd.
define i64 @unpack(ptr %words, i64 %count) nounwind {
start:
  br label %loop
loop:
  %index = phi i64 [0, %start], [%next, %loop]
  %bits = phi i64 [0, %start], [%all.bits, %loop]
  %item = getelementptr i64, ptr %words, i64 %index
  %word = load i64, ptr %item
  %integer = ashr i64 %word, 1
  store i64 %integer, ptr %item
  %all.bits = or i64 %bits, %word
  %next = add i64 %index, 1
  %more = icmp ult i64 %next, %count
  br i1 %more, label %loop, label %done
done:
  %odd = and i64 %all.bits, 1
  %result = xor i64 %odd, 1
  ret i64 %result
}
