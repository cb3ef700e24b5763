structure Word31 = NarrowWord (type word = word31 val wordSize = 31 val mask = 0wx7FFFFFFF)
