fun revAppend ([], tail) = tail
  | revAppend (x :: rest, tail) = revAppend (rest, x :: tail)
