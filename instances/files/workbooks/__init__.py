"""The cells of a workbook, as the person who saved it saw them. Each format has a file that fills a `Sheet`.

No one library will do. python-calamine gives `#N/A` as an empty cell, so that a block would stay for ever, and it gives
`007` as 7. openpyxl refuses a sound workbook for its styling, and loses cells that are saved out of order.
"""
