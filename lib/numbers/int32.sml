structure Int32 = BoundedInt (
  structure Wide = Int
  type int = int32
  val precision = 32
  val least = ~0x80000000
  val greatest = 0x7FFFFFFF)
