; Follows calls and returns for calls.py, as inspect/frames.py does for steps made in Python.

; The position of a call that has not returned, and the word of its base cell.
%Call = type {i64, i64}

; After a step from a row whose FOLLOW is set. Gives false if the run should pause for more room.
define zeroext i1 @follow(ptr %control, i64 %from, i64 %to, i64 %word) nounwind noinline {
start:
  %rows = call ptr @get_address(ptr %control, i64 $Control.ROWS)
  %calls = call ptr @get_address(ptr %control, i64 $Control.CALLS)
  %entries = call ptr @get_address(ptr %calls, i64 $Calls.ENTRIES)
  %depth = call i64 @get(ptr %calls, i64 $Calls.DEPTH)
  call void @set(ptr %calls, i64 $Calls.LAST_DEPTH, i64 %depth)
  %kind = call i64 @in_row(ptr %rows, i64 %from, i64 $Row.FOLLOW)
  %is.call = icmp eq i64 %kind, $Follow.CALL
  br i1 %is.call, label %push, label %maybe.pop
push:
  %position.p = getelementptr %Call, ptr %entries, i64 %depth, i32 0
  %word.p = getelementptr %Call, ptr %entries, i64 %depth, i32 1
  store i64 %from, ptr %position.p
  store i64 %word, ptr %word.p
  %deeper = call i64 @change(ptr %calls, i64 $Calls.DEPTH, i64 1)
  %most = call i64 @get(ptr %calls, i64 $Calls.MOST)
  %has.room = icmp slt i64 %deeper, %most
  br i1 %has.room, label %done, label %pause
pause:
  call void @set(ptr %control, i64 $Control.PAUSE, i64 $Limit.SMALL)  ; more than any fuel
  ret i1 false
maybe.pop:
  %top = sub i64 %depth, 1
  %is.outermost = icmp eq i64 %depth, 0
  br i1 %is.outermost, label %done, label %in.call
in.call:
  %is.return = icmp eq i64 %kind, $Follow.RETURN
  br i1 %is.return, label %search, label %jump
search:
  ; Hand-written code may return from several calls at once.
  %tried = phi i64 [%top, %in.call], [%outer, %further]
  %tried.p = getelementptr %Call, ptr %entries, i64 %tried, i32 0
  %tried.call = load i64, ptr %tried.p
  %resume = call i64 @in_row(ptr %rows, i64 %tried.call, i64 $Row.RESUME)
  %resumes = icmp eq i64 %resume, %to
  br i1 %resumes, label %pop, label %further
further:
  %outer = sub i64 %tried, 1
  %skipped = sub i64 %depth, %tried
  %is.near = icmp slt i64 %skipped, 100
  %exists = icmp sge i64 %outer, 0
  %goes.on = and i1 %is.near, %exists
  br i1 %goes.on, label %search, label %pop
jump:
  ; Without `return`, a procedure comes back by jumping into its caller's code.
  %length = call i64 @get(ptr %control, i64 $Control.LENGTH)
  %arrival = call i64 @llvm.smin.i64(i64 %to, i64 %length)
  %call.p = getelementptr %Call, ptr %entries, i64 %top, i32 0
  %call = load i64, ptr %call.p
  %left = call i64 @in_row(ptr %rows, i64 %from, i64 $Row.OWNER)
  %entered = call i64 @in_row(ptr %rows, i64 %arrival, i64 $Row.OWNER)
  %caller = call i64 @in_row(ptr %rows, i64 %call, i64 $Row.OWNER)
  %op = call i64 @in_row(ptr %rows, i64 %call, i64 $Row.OP)
  %has.no.base = icmp eq i64 %op, $Op.GO
  %leaves = icmp ne i64 %entered, %left
  %is.caller = icmp eq i64 %entered, %caller
  %arrives = and i1 %leaves, %is.caller
  %comes.back = and i1 %arrives, %has.no.base
  br i1 %comes.back, label %pop, label %done
pop:
  %shallower = phi i64 [%tried, %search], [%top, %further], [%top, %jump]
  call void @set(ptr %calls, i64 $Calls.DEPTH, i64 %shallower)
  %lowest = call i64 @get(ptr %calls, i64 $Calls.LOWEST_DEPTH)
  %lower = call i64 @llvm.smin.i64(i64 %lowest, i64 %shallower)
  call void @set(ptr %calls, i64 $Calls.LOWEST_DEPTH, i64 %lower)
  br label %done
done:
  ret i1 true
}

define internal i64 @in_row(ptr %rows, i64 %position, i64 %field) alwaysinline {
  %row = getelementptr %Row, ptr %rows, i64 %position
  %value = call i64 @get(ptr %row, i64 %field)
  ret i64 %value
}
