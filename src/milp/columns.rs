use super::{Column, Milp, Name, Names, Sink, Var};

/// A model's columns: the one table that writers take names from and solutions are read against.
#[derive(Default)]
pub struct Columns {
    names: Names,
    columns: Vec<Column>,
    pub row_count: usize,
}

impl Columns {
    pub fn of(milp: &dyn Milp) -> Self {
        let mut columns = Self::default();
        milp.emit(&mut columns);
        columns
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, &Column)> {
        (0..).map(Var).zip(&self.columns)
    }

    pub fn get(&self, var: Var) -> &Column {
        &self.columns[var.index()]
    }

    #[inline]
    pub fn name_bytes(&self, var: Var) -> &[u8] {
        self.names.bytes(var.index())
    }

    pub fn name(&self, var: Var) -> &str {
        std::str::from_utf8(self.name_bytes(var)).unwrap_or_default()
    }

    /// The columns as a reader of the LP format numbers them: by first appearance.
    pub fn in_order_of_use(&self, milp: &dyn Milp) -> Vec<Var> {
        let mut order = vec![Var::OBJECTIVE];
        let mut seen = vec![false; self.len()];
        seen[Var::OBJECTIVE.index()] = true;
        milp.for_each_row(&mut |row| {
            let vars = row.terms.iter().map(|&(_, var)| var);
            order.extend(vars.filter(|var| !std::mem::replace(&mut seen[var.index()], true)));
        });
        order
    }
}

impl Sink for Columns {
    fn column(&mut self, name: Name, column: Column) {
        self.names.push(name);
        self.columns.push(column);
    }

    fn row(&mut self, _row: &super::Row) {
        self.row_count += 1;
    }
}
