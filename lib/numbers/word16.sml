structure Word16 = NarrowWord (type word = word16 val wordSize = 16 val mask = 0wxFFFF)
