structure Word8 = NarrowWord (type word = word8 val wordSize = 8 val mask = 0wxFF)
