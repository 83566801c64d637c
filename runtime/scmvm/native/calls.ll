; Follows calls and returns for calls.py, as inspect/frames.py does for steps made in Python.

; As in calls.py:  0 entries   1 depth   2 depth at which to pause   3 lowest depth   4 last depth
%Calls = type {ptr, i64, i64, i64, i64}
; The position of a call that has not returned, and the word of its base cell.
%Call = type {i64, i64}

; After a step from a row whose `follow` is set. Gives false if the run should pause for more room.
define zeroext i1 @follow(ptr %control, i64 %from, i64 %to, i64 %word) nounwind {
start:
  %rows.p = getelementptr %Control, ptr %control, i64 0, i32 3
  %rows = load ptr, ptr %rows.p
  %calls.p = getelementptr %Control, ptr %control, i64 0, i32 12
  %calls = load ptr, ptr %calls.p
  %entries = load ptr, ptr %calls
  %depth.p = getelementptr %Calls, ptr %calls, i64 0, i32 1
  %depth = load i64, ptr %depth.p
  %last.p = getelementptr %Calls, ptr %calls, i64 0, i32 4
  store i64 %depth, ptr %last.p
  %kind.p = getelementptr %Row, ptr %rows, i64 %from, i32 17
  %kind = load i64, ptr %kind.p
  %is.call = icmp eq i64 %kind, 1
  br i1 %is.call, label %push, label %maybe.pop
push:
  %position.p = getelementptr %Call, ptr %entries, i64 %depth, i32 0
  %word.p = getelementptr %Call, ptr %entries, i64 %depth, i32 1
  store i64 %from, ptr %position.p
  store i64 %word, ptr %word.p
  %deeper = add i64 %depth, 1
  store i64 %deeper, ptr %depth.p
  %most.p = getelementptr %Calls, ptr %calls, i64 0, i32 2
  %most = load i64, ptr %most.p
  %has.room = icmp slt i64 %deeper, %most
  br i1 %has.room, label %done, label %pause
pause:
  %pause.p = getelementptr %Control, ptr %control, i64 0, i32 2
  store i64 u0x4000000000000000, ptr %pause.p
  ret i1 false
maybe.pop:
  %top = sub i64 %depth, 1
  %is.outermost = icmp eq i64 %depth, 0
  br i1 %is.outermost, label %done, label %in.call
in.call:
  %is.return = icmp eq i64 %kind, 2
  br i1 %is.return, label %search, label %jump
search:
  ; Hand-written code may return from several calls at once.
  %tried = phi i64 [%top, %in.call], [%outer, %further]
  %tried.p = getelementptr %Call, ptr %entries, i64 %tried, i32 0
  %tried.call = load i64, ptr %tried.p
  %resume.p = getelementptr %Row, ptr %rows, i64 %tried.call, i32 19
  %resume = load i64, ptr %resume.p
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
  %length.p = getelementptr %Control, ptr %control, i64 0, i32 4
  %length = load i64, ptr %length.p
  %arrival = call i64 @llvm.smin.i64(i64 %to, i64 %length)
  %call.p = getelementptr %Call, ptr %entries, i64 %top, i32 0
  %call = load i64, ptr %call.p
  %left.p = getelementptr %Row, ptr %rows, i64 %from, i32 18
  %entered.p = getelementptr %Row, ptr %rows, i64 %arrival, i32 18
  %caller.p = getelementptr %Row, ptr %rows, i64 %call, i32 18
  %op.p = getelementptr %Row, ptr %rows, i64 %call, i32 0
  %left = load i64, ptr %left.p
  %entered = load i64, ptr %entered.p
  %caller = load i64, ptr %caller.p
  %op = load i64, ptr %op.p
  %has.no.base = icmp eq i64 %op, 2
  %leaves = icmp ne i64 %entered, %left
  %is.caller = icmp eq i64 %entered, %caller
  %arrives = and i1 %leaves, %is.caller
  %comes.back = and i1 %arrives, %has.no.base
  br i1 %comes.back, label %pop, label %done
pop:
  %shallower = phi i64 [%tried, %search], [%top, %further], [%top, %jump]
  store i64 %shallower, ptr %depth.p
  %lowest.p = getelementptr %Calls, ptr %calls, i64 0, i32 3
  %lowest = load i64, ptr %lowest.p
  %lower = call i64 @llvm.smin.i64(i64 %lowest, i64 %shallower)
  store i64 %lower, ptr %lowest.p
  br label %done
done:
  ret i1 true
}
