; For large.ll: the quotient and the remainder of two words by one that exceeds the higher.
define internal %Words @divide_two_words(i64 %high, i64 %low, i64 %divisor) alwaysinline {
  %both = call {i64, i64} asm sideeffect "divq $4", "={ax},={dx},0,1,r,~{flags}"(i64 %low, i64 %high, i64 %divisor)
  %quotient = extractvalue {i64, i64} %both, 0
  %remainder = extractvalue {i64, i64} %both, 1
  %half = insertvalue %Words zeroinitializer, i64 %quotient, 0
  %result = insertvalue %Words %half, i64 %remainder, 1
  ret %Words %result
}
