AddTo(dl.1,dl.2) halt
