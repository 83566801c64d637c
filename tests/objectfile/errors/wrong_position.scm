0: AddTo(dl.1,dl.2)
2: halt
