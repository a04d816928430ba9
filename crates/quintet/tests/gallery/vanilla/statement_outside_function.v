printn("hello")
