//! The bindings. One compiled module serves JavaScript and Python: `dispatch` says what each call
//! does, and the other two files only carry a call and its answer across.

mod dispatch;
mod heap;
mod javascript;
mod plain;
