loop: halt
loop: halt
