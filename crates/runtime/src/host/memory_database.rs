//! The database of a [`MemoryHost`](super::MemoryHost). Clones are connections to the same tables.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use indexmap::IndexMap;

use super::memory::Space;
use super::{Database, DatabaseError, Imported, SqlValue, Table, import_json};

#[derive(Clone)]
pub(super) struct MemoryDatabase {
    tables: Rc<RefCell<IndexMap<String, Table>>>,
    space: Space,
}

impl MemoryDatabase {
    pub fn new(space: Space) -> Self {
        Self {
            tables: Rc::default(),
            space,
        }
    }

    /// Imports all of `json`, or fails and gives back the space that it took.
    pub fn import(&mut self, path: &Path, json: &[u8]) -> Result<(), DatabaseError> {
        import_json(path, json, |part| match part {
            Imported::Table { name, columns } => self.create_table(name, columns),
            Imported::Row { table, cells } => self.insert(table, cells),
        })
        .inspect_err(|_| {
            for (name, table) in self.tables.take() {
                self.space.release(table_size(&name, &table));
            }
        })
    }
}

impl Database for MemoryDatabase {
    fn create_table(&mut self, name: &str, columns: &[String]) -> Result<(), DatabaseError> {
        if self
            .tables
            .borrow()
            .get(name)
            .is_some_and(|table| !table.columns.is_empty())
        {
            return Ok(());
        }
        let table = Table {
            columns: columns.to_vec(),
            rows: Vec::new(),
        };
        self.space.claim(table_size(name, &table))?;
        if let Some(replaced) = self.tables.borrow_mut().insert(name.to_owned(), table) {
            self.space.release(table_size(name, &replaced));
        }
        Ok(())
    }

    fn insert(&mut self, name: &str, row: &[SqlValue]) -> Result<(), DatabaseError> {
        let mut tables = self.tables.borrow_mut();
        let table = tables.get_mut(name).ok_or(DatabaseError::UnknownTable)?;
        if row.len() != table.columns.len() {
            return Err(DatabaseError::WrongCellCount {
                columns: table.columns.len(),
                cells: row.len(),
            });
        }
        self.space.claim(Table::row_size(row))?;
        table.rows.push(row.to_vec());
        Ok(())
    }

    fn read_table(&mut self, name: &str) -> Result<Option<Table>, DatabaseError> {
        Ok(self.tables.borrow().get(name).cloned())
    }

    fn delete(
        &mut self,
        name: &str,
        conditions: &[(String, SqlValue)],
    ) -> Result<(), DatabaseError> {
        let mut tables = self.tables.borrow_mut();
        let Table { columns, rows } = tables.get_mut(name).ok_or(DatabaseError::UnknownTable)?;
        let Some(tested) = Table::positions(columns, conditions) else {
            return Ok(());
        };
        let meets = |row: &mut Vec<SqlValue>| {
            Table::cells_meet(tested.iter().map(|&position| &row[position]), conditions)
        };
        for row in rows.extract_if(.., meets) {
            self.space.release(Table::row_size(&row));
        }
        Ok(())
    }

    fn drop_table(&mut self, name: &str) -> Result<(), DatabaseError> {
        if let Some(table) = self.tables.borrow_mut().swap_remove(name) {
            self.space.release(table_size(name, &table));
        }
        Ok(())
    }
}

fn table_size(name: &str, table: &Table) -> usize {
    let columns: usize = table
        .columns
        .iter()
        .map(|column| size_of::<String>() + column.len())
        .sum();
    let rows: usize = table.rows.iter().map(|row| Table::row_size(row)).sum();
    size_of::<Table>() + name.len() + columns + rows
}
