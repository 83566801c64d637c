.machine SCMPSD
halt
