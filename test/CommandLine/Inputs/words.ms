.SYNTAX Words;
Words = $(Word .OUT(*));
Word  : [^ \t\r\n]+;
.END;
