; Runs the microcode of microcode.py on the words of words.py, and keeps the profile of table.py.

%Row = type [$Row x i64]

; Runs until it has a Task for Python.
define i64 @interpret(ptr %control) nounwind {
start:
  %first.ic = call i64 @get(ptr %control, i64 $Control.IC)
  %first.fuel = call i64 @get(ptr %control, i64 $Control.FUEL)
  %rows = call ptr @get_address(ptr %control, i64 $Control.ROWS)
  %length = call i64 @get(ptr %control, i64 $Control.LENGTH)
  %words = call ptr @get_address(ptr %control, i64 $Control.WORDS)
  %reach = call i64 @get(ptr %control, i64 $Control.REACH)
  br label %arrive

fetch:
  %ic = phi i64 [%to, %inside], [%exit.ic, %enter]
  %fuel = phi i64 [%to.fuel, %inside], [%exit.fuel, %enter]
  %pause = call i64 @get(ptr %control, i64 $Control.PAUSE)
  %least = call i64 @llvm.smax.i64(i64 %pause, i64 0)
  %tired = icmp sle i64 %fuel, %least
  br i1 %tired, label %paused, label %decode, !prof !0

decode:
  %row = getelementptr %Row, ptr %rows, i64 %ic
  %stops = call i64 @get(ptr %row, i64 $Row.STOPS)
  %is.stop = icmp ne i64 %stops, 0
  br i1 %is.stop, label %at.stop, label %begin, !prof !0
at.stop:
  %has.moved = icmp ne i64 %fuel, %first.fuel
  br i1 %has.moved, label %paused, label %begin
begin:
  %op = call i64 @get(ptr %row, i64 $Row.OP)
  %is.division = icmp eq i64 %op, $Op.DIV
  %is.return = icmp eq i64 %op, $Op.RET
  %next = add i64 %ic, 1
  %left = sub i64 %fuel, 1
  %has.x = icmp ugt i64 %op, $Op.GO
  br i1 %has.x, label %x.find, label %no.operands
no.operands:
  switch i64 %op, label %go [i64 $Op.STOP, label %paused  i64 $Op.PYTHON, label %needs.python]

; ---- The first operand: its cell %x and its word %a.

x.find:
  %x = call i64 @operand_cell(ptr %control, ptr %row, ptr %words, i64 %reach,
                              i64 $Row.X_BASE, i64 $Row.X_OFFSET, i64 $Row.X_LOWEST)
  %is.jump = icmp eq i64 %op, $Op.JUMP
  %x.is.kept = or i1 %is.jump, %is.return
  %x.is.written = xor i1 %x.is.kept, true
  %x.place = call ptr @place(ptr %control, ptr %row, ptr %words, i64 %reach, i64 %x, i1 %x.is.written)
  %x.is.lost = icmp eq ptr %x.place, null
  br i1 %x.is.lost, label %needs.python, label %x.found, !prof !0
x.found:
  %n = call i64 @get(ptr %row, i64 $Row.N)
  %n.cell = call i64 @get(ptr %row, i64 $Row.Y_OFFSET)
  switch i64 %op, label %x.read [i64 $Op.PUT, label %compute  i64 $Op.MOV, label %y.find]
x.read:
  %x.word = call i64 @read(ptr %control, ptr %row, i64 %x, ptr %x.place)
  br label %x.known
x.known:
  switch i64 %op, label %y.find [i64 $Op.JUMP, label %jump  i64 $Op.INC, label %compute]

; ---- The second operand: its cell %y and its word %b.

y.find:
  %y.a = phi i64 [0, %x.found], [%x.word, %x.known]
  %y.cell = call i64 @operand_cell(ptr %control, ptr %row, ptr %words, i64 %reach,
                                   i64 $Row.Y_BASE, i64 $Row.Y_OFFSET, i64 $Row.Y_LOWEST)
  %y.found = call ptr @place(ptr %control, ptr %row, ptr %words, i64 %reach, i64 %y.cell, i1 %is.division)
  %y.is.lost = icmp eq ptr %y.found, null
  br i1 %y.is.lost, label %needs.python, label %y.read, !prof !0
y.read:
  %y.word = call i64 @read(ptr %control, ptr %row, i64 %y.cell, ptr %y.found)
  br label %compute

; ---- Arithmetic.

compute:
  %a = phi i64 [0, %x.found], [%x.word, %x.known], [%y.a, %y.read]
  %b = phi i64 [%n, %x.found], [%n, %x.known], [%y.word, %y.read]
  %y = phi i64 [%n.cell, %x.found], [%n.cell, %x.known], [%y.cell, %y.read]
  %y.place = phi ptr [null, %x.found], [null, %x.known], [%y.found, %y.read]
  %both = or i64 %a, %b
  %not.small = trunc i64 %both to i1
  br i1 %not.small, label %too.large, label %small, !prof !0
small:
  call void @note_word(ptr %row, i64 $Row.X_LEAST, i64 %a)
  call void @note_word(ptr %row, i64 $Row.Y_LEAST, i64 %b)
  switch i64 %op, label %add [i64 $Op.PUT, label %store  i64 $Op.MOV, label %store
                              i64 $Op.SUB, label %subtract  i64 $Op.MUL, label %multiply
                              i64 $Op.DIV, label %divide  i64 $Op.RET, label %return]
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
  ; A far cell has no slot.
  %higher = call i64 @llvm.smax.i64(i64 %x, i64 %y)
  %is.far = icmp sge i64 %higher, %reach
  %unable = or i1 %is.far, %is.return
  br i1 %unable, label %needs.python, label %large
large:
  call i64 @change(ptr %row, i64 $Row.LARGE, i64 1)
  %operations = call ptr @get_address(ptr %control, i64 $Control.OPERATIONS)
  %operation = call ptr @get_address(ptr %operations, i64 %op)
  %not.loaded = icmp eq ptr %operation, null
  br i1 %not.loaded, label %refused, label %operate, !prof !0
operate:
  %heap = call ptr @get_address(ptr %control, i64 $Control.HEAP)
  %outcome = call {i64, i64} %operation(ptr %heap, i64 %x, i64 %a, i64 %y, i64 %b)
  %x.new = extractvalue {i64, i64} %outcome, 0
  %y.new = extractvalue {i64, i64} %outcome, 1
  %is.refused = icmp eq i64 %x.new, $Word.UNSET
  br i1 %is.refused, label %refused, label %operated, !prof !0
operated:
  br i1 %is.division, label %divided, label %store
divided:
  %first = phi i64 [%quotient, %divide], [%x.new, %operated]
  %second = phi i64 [%remainder, %divide], [%y.new, %operated]
  store i64 %first, ptr %x.place
  store i64 %second, ptr %y.place
  br label %onward
store:
  %result = phi i64 [%b, %small], [%b, %small], [%sum, %add], [%difference, %subtract],
                    [%product, %multiply], [%x.new, %operated]
  store i64 %result, ptr %x.place
  br label %onward
onward:
  br label %stepped

; ---- Jumps.

jump:
  call void @note_word(ptr %row, i64 $Row.X_LEAST, i64 %x.word)
  %negative = icmp slt i64 %x.word, 0
  %zero = icmp eq i64 %x.word, 0
  %nonzero.sign = select i1 %negative, i64 $Sign.NEGATIVE, i64 $Sign.POSITIVE
  %sign = select i1 %zero, i64 $Sign.ZERO, i64 %nonzero.sign
  %match = and i64 %sign, %n
  %stays = icmp eq i64 %match, 0
  br i1 %stays, label %onward, label %go
go:
  %tested = phi i64 [0, %no.operands], [%x.word, %jump]
  call i64 @change(ptr %row, i64 $Row.TAKEN, i64 1)
  %target = call i64 @get(ptr %row, i64 $Row.TARGET)
  br label %stepped
return:
  %base = call i64 @get(ptr %row, i64 $Row.X_BASE)
  %base.place = call ptr @place(ptr %control, ptr %row, ptr %words, i64 %reach, i64 %base, i1 true)
  %base.is.lost = icmp eq ptr %base.place, null
  br i1 %base.is.lost, label %needs.python, label %pop, !prof !0
pop:
  %old.base = load i64, ptr %base.place
  store i64 %a, ptr %base.place
  ; n is 1 for |v| div 2 + 1, and 0 for |v| + 2.
  %saved = ashr i64 %b, 1
  %saved.abs = call i64 @llvm.abs.i64(i64 %saved, i1 false)
  %saved.position = lshr i64 %saved.abs, %n
  %past = sub i64 2, %n
  %resume = add i64 %saved.position, %past
  %resume.bit = and i64 %resume, 63
  %resume.mask = shl i64 1, %resume.bit
  %seen = call i64 @get(ptr %row, i64 $Row.TAKEN)
  %seen.now = or i64 %seen, %resume.mask
  call void @set(ptr %row, i64 $Row.TAKEN, i64 %seen.now)
  %arrival = call i64 @llvm.smin.i64(i64 %resume, i64 %length)
  %arrival.row = getelementptr %Row, ptr %rows, i64 %arrival
  %drop = sub i64 %old.base, %a
  call void @note_word(ptr %arrival.row, i64 $Row.DROP_LEAST, i64 %drop)
  br label %stepped

stepped:
  %goal = phi i64 [%next, %onward], [%target, %go], [%resume, %pop]
  %base.word = phi i64 [0, %onward], [%tested, %go], [0, %pop]
  call void @set(ptr %control, i64 $Control.PREVIOUS, i64 %ic)
  call i64 @change(ptr %row, i64 $Row.COUNT, i64 1)
  %follow = call i64 @get(ptr %row, i64 $Row.FOLLOW)
  %is.followed = icmp ne i64 %follow, $Follow.NOTHING
  br i1 %is.followed, label %followed, label %arrive, !prof !0
followed:
  call zeroext i1 @follow(ptr %control, i64 %ic, i64 %goal, i64 %base.word)
  br label %arrive

; ---- Into translated code. When that gives up, one step is interpreted before trying again.

arrive:
  %to = phi i64 [%first.ic, %start], [%goal, %stepped], [%goal, %followed]
  %to.fuel = phi i64 [%first.fuel, %start], [%left, %stepped], [%left, %followed]
  %to.outside = icmp uge i64 %to, %length
  br i1 %to.outside, label %leave, label %inside, !prof !0
inside:
  %to.row = getelementptr %Row, ptr %rows, i64 %to
  %entry = call ptr @get_address(ptr %to.row, i64 $Row.ENTRY)
  %untranslated = icmp eq ptr %entry, null
  br i1 %untranslated, label %fetch, label %enter
enter:
  call i64 @change(ptr %to.row, i64 $Row.ENTERED, i64 1)
  call void @set(ptr %control, i64 $Control.PREVIOUS, i64 -1)
  %exit.fuel = call i64 %entry(ptr %words, i64 %reach, i64 %to.fuel, i64 %to, ptr %control)
  %exit.ic = call i64 @get(ptr %control, i64 $Control.IC)
  ; Translated steps do not bring the pause nearer.
  %fuel.change = sub i64 %exit.fuel, %to.fuel
  call i64 @change(ptr %control, i64 $Control.PAUSE, i64 %fuel.change)
  br label %fetch

; ---- Leaving.

paused:
  br label %leave
needs.python:
  br label %leave
refused:
  br label %leave
leave:
  %task = phi i64 [$Task.PAUSED, %arrive], [$Task.PAUSED, %paused],
                  [$Task.NEEDS_PYTHON, %needs.python], [$Task.REFUSED, %refused]
  %last.ic = phi i64 [%to, %arrive], [%ic, %paused], [%ic, %needs.python], [%ic, %refused]
  %last.fuel = phi i64 [%to.fuel, %arrive], [%fuel, %paused], [%fuel, %needs.python], [%fuel, %refused]
  call void @set(ptr %control, i64 $Control.IC, i64 %last.ic)
  call void @set(ptr %control, i64 $Control.FUEL, i64 %last.fuel)
  ret i64 %task
}

; The number of the cell that an operand names, given its three fields of the row. If its base
; cannot be read here or is large, this is a cell that only Python can find.
define internal i64 @operand_cell(ptr %control, ptr %row, ptr %words, i64 %reach,
                                  i64 %base.field, i64 %offset.field, i64 %lowest.field) alwaysinline {
start:
  %base = call i64 @get(ptr %row, i64 %base.field)
  %is.direct = icmp slt i64 %base, 0
  br i1 %is.direct, label %add, label %find
find:
  %place = call ptr @place(ptr %control, ptr %row, ptr %words, i64 %reach, i64 %base, i1 false)
  %is.lost = icmp eq ptr %place, null
  br i1 %is.lost, label %unknown, label %read, !prof !0
read:
  %word = call i64 @read(ptr %control, ptr %row, i64 %base, ptr %place)
  %is.large = trunc i64 %word to i1
  br i1 %is.large, label %unknown, label %add, !prof !0
add:
  %base.word = phi i64 [0, %start], [%word, %read]
  %value = ashr i64 %base.word, 1
  %offset = call i64 @get(ptr %row, i64 %offset.field)
  %sum = add i64 %value, %offset
  %lowest = call i64 @get(ptr %row, i64 %lowest.field)
  %lower = call i64 @llvm.smin.i64(i64 %lowest, i64 %sum)
  call void @set(ptr %row, i64 %lowest.field, i64 %lower)
  %cell = call i64 @llvm.abs.i64(i64 %sum, i1 false)
  ret i64 %cell
unknown:
  ret i64 $Limit.SMALL
}

; Where the cell's word is, or null if Python must see to that cell.
define internal ptr @place(ptr %control, ptr %row, ptr %words, i64 %reach, i64 %cell, i1 %is.written) alwaysinline {
  %is.near = icmp ult i64 %cell, %reach
  br i1 %is.near, label %near, label %far, !prof !1
near:
  %in.array = getelementptr inbounds i64, ptr %words, i64 %cell
  ret ptr %in.array
far:
  %in.table = call ptr @far_place(ptr %control, ptr %row, i64 %cell, i1 %is.written)
  ret ptr %in.table
}

; The word that the cell reads as, which is never UNSET.
define internal i64 @read(ptr %control, ptr %row, i64 %cell, ptr %place) alwaysinline {
  %word = load i64, ptr %place
  %is.odd = trunc i64 %word to i1
  br i1 %is.odd, label %odd, label %small, !prof !0
small:
  ret i64 %word
odd:
  %read = call i64 @read_odd(ptr %control, ptr %row, i64 %cell, i64 %word)
  ret i64 %read
}

; For an unset cell 0 or the junk of junk.py, and else the word. The profile notes either.
define internal i64 @read_odd(ptr %control, ptr %row, i64 %cell, i64 %word) noinline {
  %is.unset = icmp eq i64 %word, $Word.UNSET
  br i1 %is.unset, label %unset, label %large
large:
  call i64 @change(ptr %row, i64 $Row.LARGE, i64 1)
  ret i64 %word
unset:
  call void @set(ptr %row, i64 $Row.READ_UNSET, i64 1)
  %has.junk = call i64 @get(ptr %control, i64 $Control.HAS_JUNK)
  %is.zero = icmp eq i64 %has.junk, 0
  br i1 %is.zero, label %zero, label %hash
zero:
  ret i64 0
hash:
  %key = call i64 @get(ptr %control, i64 $Control.JUNK_KEY)
  %keyed = add i64 %cell, %key
  %once = mul i64 %keyed, u0x9E3779B97F4A7C15
  %high = lshr i64 %once, 32
  %folded = xor i64 %once, %high
  %twice = mul i64 %folded, u0x9E3779B97F4A7C15
  %top = lshr i64 %twice, 32
  %centred = sub i64 %top, u0x80000000
  %junk = or i64 %centred, 1
  %junk.word = shl i64 %junk, 1
  ret i64 %junk.word
}

; Widens one of the row's pairs of a least and a greatest word, given its first field.
define internal void @note_word(ptr %row, i64 %least.field, i64 %word) alwaysinline {
  %greatest.field = add i64 %least.field, 1
  %least = call i64 @get(ptr %row, i64 %least.field)
  %greatest = call i64 @get(ptr %row, i64 %greatest.field)
  %is.below = icmp slt i64 %word, %least
  %is.above = icmp sgt i64 %word, %greatest
  %is.record = or i1 %is.below, %is.above
  br i1 %is.record, label %widen, label %done, !prof !0
widen:
  %lower = call i64 @llvm.smin.i64(i64 %least, i64 %word)
  %higher = call i64 @llvm.smax.i64(i64 %greatest, i64 %word)
  call void @set(ptr %row, i64 %least.field, i64 %lower)
  call void @set(ptr %row, i64 %greatest.field, i64 %higher)
  call i64 @change(ptr %row, i64 $Row.RECORDS, i64 1)
  br label %done
done:
  ret void
}
