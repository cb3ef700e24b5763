type substring = CharVectorSlice.slice
