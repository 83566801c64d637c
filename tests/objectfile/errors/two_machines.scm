.machine SCM
.machine SCMPDS
halt
