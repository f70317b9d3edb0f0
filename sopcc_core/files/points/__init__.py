"""Files of points, as people really save them: file → `Table` → `Columns` → `Points`."""
