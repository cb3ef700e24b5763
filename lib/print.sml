fun print text = !Console.printer text
