structure Word = ShortWord (
  type word = word
  val wordSize = 63
  fun wrap w = w
  fun extend w = w)
