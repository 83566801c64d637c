.trap nowhere assert
loop: goto lop
goto -1
