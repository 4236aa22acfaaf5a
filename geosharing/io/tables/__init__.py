"""Files as tables: text, spreadsheets and vector layers, as people save them."""
