dl.1 := 5
AddTo(GBP,1,GBP,2)
(GBP,2) <=0_goto 3
return SBP
saveIC(SBP,RetIC)
