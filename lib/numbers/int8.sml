structure Int8 = BoundedInt (
  structure Wide = Int
  type int = int8
  val precision = 8
  val least = ~0x80
  val greatest = 0x7F)
