# gcd
AddTo(dl.1,dl.2) // sum
; goto 0
halt ; done
