(/ (+ (minus b) (sqrt (- (* b b) (* (* 4 a) c))))
   (* 2.0 a))
