; Runs the microcode of microcode.py on the words of words.py, and keeps the profile of table.py.

;  0 op   1, 2 x's base and offset   3, 4 y's   5 n   6 target   7 entry
;  8 entered   9 count   10 taken   11, 12 lowest   13 read unset   14 awkward   15 large
;  16 stops   17 follow   18 owner   19 resume
%Row = type {i64, i64, i64, i64, i64, i64, i64, ptr, i64, i64, i64, i64, i64, i64, i64, i64,
             i64, i64, i64, i64}

; As in interpreter.py:
;  0 IC   1 fuel   2 pause   3 rows   4 length   5 words   6 reach   7 filled   8 junk key
;  9 previous   10 operations   11 heap   12 calls
%Control = type {i64, i64, i64, ptr, i64, ptr, i64, i64, i64, i64, ptr, ptr, ptr}

declare {i64, i1} @llvm.sadd.with.overflow.i64(i64, i64)
declare {i64, i1} @llvm.ssub.with.overflow.i64(i64, i64)
declare {i64, i1} @llvm.smul.with.overflow.i64(i64, i64)
declare i64 @llvm.abs.i64(i64, i1)
declare i64 @llvm.smin.i64(i64, i64)
declare i64 @llvm.smax.i64(i64, i64)

; Returns 0 when it has paused or the run is over, 1 if Python must make the step at IC, and 2 if
; that step is on large values and has been refused.
define i64 @interpret(ptr %control) nounwind {
start:
  %fuel.p = getelementptr %Control, ptr %control, i64 0, i32 1
  %pause.p = getelementptr %Control, ptr %control, i64 0, i32 2
  %rows.p = getelementptr %Control, ptr %control, i64 0, i32 3
  %length.p = getelementptr %Control, ptr %control, i64 0, i32 4
  %words.p = getelementptr %Control, ptr %control, i64 0, i32 5
  %reach.p = getelementptr %Control, ptr %control, i64 0, i32 6
  %previous.p = getelementptr %Control, ptr %control, i64 0, i32 9
  %first.ic = load i64, ptr %control
  %first.fuel = load i64, ptr %fuel.p
  %rows = load ptr, ptr %rows.p
  %length = load i64, ptr %length.p
  %words = load ptr, ptr %words.p
  %reach = load i64, ptr %reach.p
  br label %arrive

fetch:
  %ic = phi i64 [%to, %inside], [%exit.ic, %enter]
  %fuel = phi i64 [%to.fuel, %inside], [%exit.fuel, %enter]
  %pause = load i64, ptr %pause.p
  %least = call i64 @llvm.smax.i64(i64 %pause, i64 0)
  %tired = icmp sle i64 %fuel, %least
  br i1 %tired, label %leave, label %decode, !prof !0

decode:
  %row = getelementptr %Row, ptr %rows, i64 %ic
  %stops.p = getelementptr %Row, ptr %row, i64 0, i32 16
  %stops = load i64, ptr %stops.p
  %is.stop = icmp ne i64 %stops, 0
  br i1 %is.stop, label %at.stop, label %begin, !prof !0
at.stop:
  %has.moved = icmp ne i64 %fuel, %first.fuel
  br i1 %has.moved, label %leave, label %begin
begin:
  %op = load i64, ptr %row
  %n.p = getelementptr %Row, ptr %row, i64 0, i32 5
  %target.p = getelementptr %Row, ptr %row, i64 0, i32 6
  %taken.p = getelementptr %Row, ptr %row, i64 0, i32 10
  %y.offset.p = getelementptr %Row, ptr %row, i64 0, i32 4
  %next = add i64 %ic, 1
  %left = sub i64 %fuel, 1
  %has.x = icmp ugt i64 %op, 2
  br i1 %has.x, label %x.find, label %no.operands

no.operands:
  switch i64 %op, label %go [i64 0, label %leave  i64 1, label %defer.step]

; ---- The first operand: its cell %x and its word %a.

x.find:
  %x.base.p = getelementptr %Row, ptr %row, i64 0, i32 1
  %x.base = load i64, ptr %x.base.p
  %x.direct = icmp slt i64 %x.base, 0
  br i1 %x.direct, label %x.add, label %x.based
x.based:
  %x.base.near = icmp ult i64 %x.base, %reach
  br i1 %x.base.near, label %x.base.load, label %defer.step, !prof !1
x.base.load:
  %x.base.cell = getelementptr i64, ptr %words, i64 %x.base
  %x.base.word = load i64, ptr %x.base.cell
  %x.base.odd = trunc i64 %x.base.word to i1
  br i1 %x.base.odd, label %x.base.blank, label %x.add, !prof !0
x.base.blank:
  %x.base.read = call i64 @read(ptr %control, ptr %row, i64 %x.base, i64 %x.base.word)
  %x.base.large = trunc i64 %x.base.read to i1
  br i1 %x.base.large, label %defer.step, label %x.add
x.add:
  %x.from = phi i64 [0, %x.find], [%x.base.word, %x.base.load], [%x.base.read, %x.base.blank]
  %x.value = ashr i64 %x.from, 1
  %x.offset.p = getelementptr %Row, ptr %row, i64 0, i32 2
  %x.offset = load i64, ptr %x.offset.p
  %x.sum = add i64 %x.value, %x.offset
  %x.lowest.p = getelementptr %Row, ptr %row, i64 0, i32 11
  %x.lowest = load i64, ptr %x.lowest.p
  %x.lower = call i64 @llvm.smin.i64(i64 %x.lowest, i64 %x.sum)
  store i64 %x.lower, ptr %x.lowest.p
  %x = call i64 @llvm.abs.i64(i64 %x.sum, i1 false)
  %x.cell = getelementptr i64, ptr %words, i64 %x
  %x.near = icmp ult i64 %x, %reach
  br i1 %x.near, label %x.found, label %defer.step, !prof !1
x.found:
  %n = load i64, ptr %n.p
  %y.offset = load i64, ptr %y.offset.p
  switch i64 %op, label %x.load [i64 3, label %compute  i64 6, label %y.find]
x.load:
  %x.word = load i64, ptr %x.cell
  %x.odd = trunc i64 %x.word to i1
  br i1 %x.odd, label %x.blank, label %x.loaded, !prof !0
x.blank:
  %x.read = call i64 @read(ptr %control, ptr %row, i64 %x, i64 %x.word)
  br label %x.loaded
x.loaded:
  %x.loaded.word = phi i64 [%x.word, %x.load], [%x.read, %x.blank]
  switch i64 %op, label %y.find [i64 4, label %jump  i64 5, label %compute]

; ---- The second operand: its cell %y and its word %b.

y.find:
  %y.a = phi i64 [0, %x.found], [%x.loaded.word, %x.loaded]
  %y.base.p = getelementptr %Row, ptr %row, i64 0, i32 3
  %y.base = load i64, ptr %y.base.p
  %y.direct = icmp slt i64 %y.base, 0
  br i1 %y.direct, label %y.add, label %y.based
y.based:
  %y.base.near = icmp ult i64 %y.base, %reach
  br i1 %y.base.near, label %y.base.load, label %defer.step, !prof !1
y.base.load:
  %y.base.cell = getelementptr i64, ptr %words, i64 %y.base
  %y.base.word = load i64, ptr %y.base.cell
  %y.base.odd = trunc i64 %y.base.word to i1
  br i1 %y.base.odd, label %y.base.blank, label %y.add, !prof !0
y.base.blank:
  %y.base.read = call i64 @read(ptr %control, ptr %row, i64 %y.base, i64 %y.base.word)
  %y.base.large = trunc i64 %y.base.read to i1
  br i1 %y.base.large, label %defer.step, label %y.add
y.add:
  %y.from = phi i64 [0, %y.find], [%y.base.word, %y.base.load], [%y.base.read, %y.base.blank]
  %y.value = ashr i64 %y.from, 1
  %y.sum = add i64 %y.value, %y.offset
  %y.lowest.p = getelementptr %Row, ptr %row, i64 0, i32 12
  %y.lowest = load i64, ptr %y.lowest.p
  %y.lower = call i64 @llvm.smin.i64(i64 %y.lowest, i64 %y.sum)
  store i64 %y.lower, ptr %y.lowest.p
  %y.abs = call i64 @llvm.abs.i64(i64 %y.sum, i1 false)
  %y.near = icmp ult i64 %y.abs, %reach
  br i1 %y.near, label %y.load, label %defer.step, !prof !1
y.load:
  %y.cell = getelementptr i64, ptr %words, i64 %y.abs
  %y.word = load i64, ptr %y.cell
  %y.odd = trunc i64 %y.word to i1
  br i1 %y.odd, label %y.blank, label %compute, !prof !0
y.blank:
  %y.read = call i64 @read(ptr %control, ptr %row, i64 %y.abs, i64 %y.word)
  br label %compute

; ---- Arithmetic.

compute:
  %a = phi i64 [0, %x.found], [%x.loaded.word, %x.loaded], [%y.a, %y.load], [%y.a, %y.blank]
  %b = phi i64 [%n, %x.found], [%n, %x.loaded], [%y.word, %y.load], [%y.read, %y.blank]
  %y = phi i64 [%y.offset, %x.found], [%y.offset, %x.loaded], [%y.abs, %y.load], [%y.abs, %y.blank]
  %both = or i64 %a, %b
  %not.small = trunc i64 %both to i1
  br i1 %not.small, label %too.large, label %small, !prof !0
small:
  switch i64 %op, label %add [i64 3, label %store  i64 6, label %store  i64 8, label %subtract
                              i64 9, label %multiply  i64 10, label %divide  i64 11, label %return]
add:
  %sum.pair = call {i64, i1} @llvm.sadd.with.overflow.i64(i64 %a, i64 %b)
  %sum = extractvalue {i64, i1} %sum.pair, 0
  %sum.over = extractvalue {i64, i1} %sum.pair, 1
  br i1 %sum.over, label %too.large, label %store, !prof !0
subtract:
  %difference.pair = call {i64, i1} @llvm.ssub.with.overflow.i64(i64 %a, i64 %b)
  %difference = extractvalue {i64, i1} %difference.pair, 0
  %difference.over = extractvalue {i64, i1} %difference.pair, 1
  br i1 %difference.over, label %too.large, label %store, !prof !0
multiply:
  %factor = ashr i64 %a, 1
  %product.pair = call {i64, i1} @llvm.smul.with.overflow.i64(i64 %factor, i64 %b)
  %product = extractvalue {i64, i1} %product.pair, 0
  %product.over = extractvalue {i64, i1} %product.pair, 1
  br i1 %product.over, label %too.large, label %store, !prof !0
divide:
  %by.zero = icmp eq i64 %b, 0
  %dividend = select i1 %by.zero, i64 0, i64 %a
  %divisor = select i1 %by.zero, i64 2, i64 %b
  %truncated = sdiv i64 %dividend, %divisor
  %rest = srem i64 %dividend, %divisor
  %signs = xor i64 %rest, %divisor
  %opposite = icmp slt i64 %signs, 0
  %inexact = icmp ne i64 %rest, 0
  %round.down = and i1 %opposite, %inexact
  %adjust = sext i1 %round.down to i64
  %floored = add i64 %truncated, %adjust
  %rest.adjust = and i64 %divisor, %adjust
  %remainder = add i64 %rest, %rest.adjust
  %quotient.pair = call {i64, i1} @llvm.sadd.with.overflow.i64(i64 %floored, i64 %floored)
  %quotient = extractvalue {i64, i1} %quotient.pair, 0
  %quotient.over = extractvalue {i64, i1} %quotient.pair, 1
  br i1 %quotient.over, label %too.large, label %divided, !prof !0
too.large:
  %is.return = icmp eq i64 %op, 11
  br i1 %is.return, label %defer.step, label %large
large:
  call void @note_large(ptr %row)
  %operations.p = getelementptr %Control, ptr %control, i64 0, i32 10
  %operations = load ptr, ptr %operations.p
  %operation.p = getelementptr ptr, ptr %operations, i64 %op
  %operation = load ptr, ptr %operation.p
  %not.loaded = icmp eq ptr %operation, null
  br i1 %not.loaded, label %leave, label %operate, !prof !0
operate:
  %heap.p = getelementptr %Control, ptr %control, i64 0, i32 11
  %heap = load ptr, ptr %heap.p
  %outcome = call {i64, i64} %operation(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b)
  %x.new = extractvalue {i64, i64} %outcome, 0
  %y.new = extractvalue {i64, i64} %outcome, 1
  %refused = icmp eq i64 %x.new, -1
  br i1 %refused, label %leave, label %operated, !prof !0
operated:
  %is.division = icmp eq i64 %op, 10
  br i1 %is.division, label %divided, label %store
divided:
  %first = phi i64 [%quotient, %divide], [%x.new, %operated]
  %second = phi i64 [%remainder, %divide], [%y.new, %operated]
  %remainder.cell = getelementptr i64, ptr %words, i64 %y
  store i64 %first, ptr %x.cell
  store i64 %second, ptr %remainder.cell
  br label %onward
store:
  %result = phi i64 [%b, %small], [%b, %small], [%sum, %add], [%difference, %subtract],
                    [%product, %multiply], [%x.new, %operated]
  store i64 %result, ptr %x.cell
  br label %onward
onward:
  br label %stepped

; ---- Jumps.

jump:
  %negative = icmp slt i64 %x.loaded.word, 0
  %zero = icmp eq i64 %x.loaded.word, 0
  %nonzero.sign = select i1 %negative, i64 1, i64 4
  %sign = select i1 %zero, i64 2, i64 %nonzero.sign
  %match = and i64 %sign, %n
  %stays = icmp eq i64 %match, 0
  br i1 %stays, label %onward, label %go
go:
  %tested = phi i64 [0, %no.operands], [%x.loaded.word, %jump]
  %taken = load i64, ptr %taken.p
  %taken.1 = add i64 %taken, 1
  store i64 %taken.1, ptr %taken.p
  %target = load i64, ptr %target.p
  br label %stepped
return:
  %frame.cell = getelementptr i64, ptr %words, i64 %x.base
  store i64 %a, ptr %frame.cell
  ; n is 1 for |v| div 2 + 1, and 0 for |v| + 2.
  %saved = ashr i64 %b, 1
  %saved.abs = call i64 @llvm.abs.i64(i64 %saved, i1 false)
  %saved.position = lshr i64 %saved.abs, %n
  %past = sub i64 2, %n
  %resume = add i64 %saved.position, %past
  %resume.bit = and i64 %resume, 63
  %resume.mask = shl i64 1, %resume.bit
  %seen = load i64, ptr %taken.p
  %seen.now = or i64 %seen, %resume.mask
  store i64 %seen.now, ptr %taken.p
  br label %stepped

stepped:
  %goal = phi i64 [%next, %onward], [%target, %go], [%resume, %return]
  %base.word = phi i64 [0, %onward], [%tested, %go], [0, %return]
  store i64 %ic, ptr %previous.p
  %count.p = getelementptr %Row, ptr %row, i64 0, i32 9
  %count = load i64, ptr %count.p
  %count.1 = add i64 %count, 1
  store i64 %count.1, ptr %count.p
  %follow.p = getelementptr %Row, ptr %row, i64 0, i32 17
  %follow = load i64, ptr %follow.p
  %is.followed = icmp ne i64 %follow, 0
  br i1 %is.followed, label %followed, label %arrive, !prof !0
followed:
  %has.room = call zeroext i1 @follow(ptr %control, i64 %ic, i64 %goal, i64 %base.word)
  br label %arrive

; ---- Into translated code. When that gives up, one step is interpreted before trying again.

arrive:
  %to = phi i64 [%first.ic, %start], [%goal, %stepped], [%goal, %followed]
  %to.fuel = phi i64 [%first.fuel, %start], [%left, %stepped], [%left, %followed]
  %to.outside = icmp uge i64 %to, %length
  br i1 %to.outside, label %leave, label %inside, !prof !0
inside:
  %entry.p = getelementptr %Row, ptr %rows, i64 %to, i32 7
  %entry = load ptr, ptr %entry.p
  %untranslated = icmp eq ptr %entry, null
  br i1 %untranslated, label %fetch, label %enter
enter:
  %entered.p = getelementptr %Row, ptr %rows, i64 %to, i32 8
  %entered = load i64, ptr %entered.p
  %entered.1 = add i64 %entered, 1
  store i64 %entered.1, ptr %entered.p
  store i64 -1, ptr %previous.p
  %exit.fuel = call i64 %entry(ptr %words, i64 %reach, i64 %to.fuel, i64 %to, ptr %control)
  %exit.ic = load i64, ptr %control
  ; Translated steps do not bring the pause nearer.
  %burnt = sub i64 %to.fuel, %exit.fuel
  %old.pause = load i64, ptr %pause.p
  %new.pause = sub i64 %old.pause, %burnt
  store i64 %new.pause, ptr %pause.p
  br label %fetch

; ---- Leaving.
defer.step:
  br label %leave
leave:
  %task = phi i64 [0, %fetch], [0, %at.stop], [0, %no.operands], [0, %arrive], [1, %defer.step],
                  [2, %large], [2, %operate]
  %last.ic = phi i64 [%ic, %fetch], [%ic, %at.stop], [%ic, %no.operands], [%to, %arrive],
                     [%ic, %defer.step], [%ic, %large], [%ic, %operate]
  %last.fuel = phi i64 [%fuel, %fetch], [%fuel, %at.stop], [%fuel, %no.operands],
                       [%to.fuel, %arrive], [%fuel, %defer.step], [%fuel, %large], [%fuel, %operate]
  store i64 %last.ic, ptr %control
  store i64 %last.fuel, ptr %fuel.p
  ret i64 %task
}

; What a cell with this odd word reads as: 0 or the junk of junk.py if it is unset, else the word.
; The profile notes either.
define internal i64 @read(ptr %control, ptr %row, i64 %cell, i64 %word) nounwind {
start:
  %unset = icmp eq i64 %word, -1
  br i1 %unset, label %blank, label %large
large:
  call void @note_large(ptr %row)
  ret i64 %word
blank:
  %noted.p = getelementptr %Row, ptr %row, i64 0, i32 13
  store i64 1, ptr %noted.p
  %filled.p = getelementptr %Control, ptr %control, i64 0, i32 7
  %key.p = getelementptr %Control, ptr %control, i64 0, i32 8
  %filled = load i64, ptr %filled.p
  %key = load i64, ptr %key.p
  %keyed = add i64 %cell, %key
  %once = mul i64 %keyed, u0x9E3779B97F4A7C15
  %high = lshr i64 %once, 32
  %folded = xor i64 %once, %high
  %twice = mul i64 %folded, u0x9E3779B97F4A7C15
  %top = lshr i64 %twice, 32
  %centred = sub i64 %top, 2147483648
  %junk = or i64 %centred, 1
  %junk.word = shl i64 %junk, 1
  %result = mul i64 %junk.word, %filled
  ret i64 %result
}

define internal void @note_large(ptr %row) nounwind {
  %large.p = getelementptr %Row, ptr %row, i64 0, i32 15
  %large = load i64, ptr %large.p
  %large.1 = add i64 %large, 1
  store i64 %large.1, ptr %large.p
  ret void
}

!0 = !{!"branch_weights", i32 1, i32 2000}
!1 = !{!"branch_weights", i32 2000, i32 1}
