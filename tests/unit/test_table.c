#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>

#include "src/io/table.h"
#include "tests/unit/scratch.h"

static Table *example(void) {
  Table *table = table_create();
  table_add_column(table, "solver", COLUMN_TEXT, (ColumnStyle){0});
  table_add_column(table, "n_cells", COLUMN_INTEGER, (ColumnStyle){.heading = "n", .width = 4});
  table_add_column(table, "A.ux", COLUMN_REAL,
                   (ColumnStyle){.notation = NOTATION_SCIENTIFIC, .digits = 3});
  table_add_row(table);
  table_set_text(table, "solver", "replaced");
  table_set_text(table, "solver", "schür");
  table_set_integer(table, "n_cells", 84);
  table_set_real(table, "A.ux", -1e-5 / 3);
  return table;
}

#define EXAMPLE_CSV "solver,n_cells,A.ux\nschür,84,-3.33333333333333e-06\n"

static void csv_grows_row_by_row(void **state) {
  const ScratchText path = scratch_path(*state, "t.csv");
  Table *table = example();
  Error error;
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.csv", EXAMPLE_CSV);
  table_add_row(table);
  table_set_text(table, "solver", "a,\"b\"\nc");
  table_set_integer(table, "n_cells", INT64_C(1) << 40);
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.csv", EXAMPLE_CSV "\"a,\"\"b\"\"\nc\",1099511627776,\n");
  assert_int_equal(table_n_rows(table), 2);
  table_destroy(table);
}

static void csv_follows_a_late_column_and_survives_removal(void **state) {
  const ScratchText path = scratch_path(*state, "t.csv");
  const char *expected = "solver,n_cells,A.ux,\"x,y\"\nschür,84,-3.33333333333333e-06,\n";
  Table *table = example();
  Error error;
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  table_add_column(table, "x,y", COLUMN_REAL, (ColumnStyle){0});
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.csv", expected);
  assert_int_equal(unlink(path.text), 0);
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.csv", expected);
  table_destroy(table);
}

static void full_disk_leaves_whole_rows(void **state) {
  const ScratchText path = scratch_path(*state, "t.csv");
  Table *table = example();
  Error error;
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  table_add_row(table);
  table_set_text(table, "solver", "direct");
  const rlim_t earlier = limit_file_size(strlen(EXAMPLE_CSV) + 3);
  const Status status = table_append_csv(table, path.text, &error);
  limit_file_size(earlier);
  assert_int_equal(status, STATUS_FAILURE);
  assert_contains(error.message, "free some space");
  assert_file_equal(*state, "t.csv", EXAMPLE_CSV);
  assert_int_equal(table_append_csv(table, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.csv", EXAMPLE_CSV "direct,,\n");
  table_destroy(table);
}

static void screen_rows_stay_aligned(void **state) {
  const ScratchText path = scratch_path(*state, "screen");
  FILE *screen = fopen(path.text, "w");
  Table *table = example();
  table_print(table, 0, screen);
  table_add_row(table);
  table_set_integer(table, "n_cells", 1344);
  table_print(table, 1, screen);
  assert_file_equal(*state, "screen",
                    "solver       n       A.ux\n"
                    "schür       84  -3.33e-06\n"
                    "          1344\n");
  fclose(screen);
  table_destroy(table);
}

static void wide_table_continues_in_blocks(void **state) {
  const ScratchText path = scratch_path(*state, "screen");
  FILE *screen = fopen(path.text, "w");
  Table *table = table_create();
  table_add_column(table, "n", COLUMN_INTEGER, (ColumnStyle){0});
  table_add_row(table);
  table_set_integer(table, "n", 7);
#define FORTY "0123456789012345678901234567890123456789"
  for (const char *const *name = (const char *const[]){"a", "b", "c", NULL}; *name; name++) {
    table_add_column(table, *name, COLUMN_TEXT, (ColumnStyle){0});
    table_set_text(table, *name, FORTY);
  }
  table_print_whole(table, screen);
  assert_file_equal(*state, "screen",
                    "n  a                                         b\n"
                    "7  " FORTY "  " FORTY "\n\n"
                    "n  c\n"
                    "7  " FORTY "\n");
  fclose(screen);
  table_destroy(table);
}

static void zero_has_no_sign(void **state) {
  Table *table = table_create();
  table_add_column(table, "a", COLUMN_REAL, (ColumnStyle){.notation = NOTATION_SCIENTIFIC});
  table_add_column(table, "b", COLUMN_REAL, (ColumnStyle){.notation = NOTATION_FIXED, .digits = 1});
  table_add_row(table);
  table_set_real(table, "a", -0.0);
  table_set_real(table, "b", -0.01);
  Error error;
  assert_int_equal(table_write(table, TABLE_CSV, scratch_path(*state, "t.csv").text, &error),
                   STATUS_OK);
  assert_file_equal(*state, "t.csv", "a,b\n0,-0.01\n");
  assert_int_equal(table_write(table, TABLE_MARKDOWN, scratch_path(*state, "t.md").text, &error),
                   STATUS_OK);
  assert_file_equal(*state, "t.md", "| a | b |\n|---:|---:|\n| 0.00000e+00 | 0.0 |\n");
  table_destroy(table);
}

static void markdown_is_escaped(void **state) {
  const ScratchText path = scratch_path(*state, "t.md");
  Table *table = example();
  table_set_text(table, "solver", "a|b_*\n<i>");
  Error error;
  assert_int_equal(table_write(table, TABLE_MARKDOWN, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.md",
                    "| solver | n | A.ux |\n"
                    "|:---|---:|---:|\n"
                    "| a\\|b\\_\\* \\<i\\> | 84 | -3.33e-06 |\n");
  table_destroy(table);
}

static void latex_is_escaped(void **state) {
  const ScratchText path = scratch_path(*state, "t.tex");
  Table *table = example();
  table_add_row(table);
  table_set_text(table, "solver", "[a_b] & 5% \\x^");
  table_set_real(table, "A.ux", INFINITY);
  Error error;
  assert_int_equal(table_write(table, TABLE_LATEX, path.text, &error), STATUS_OK);
  assert_file_equal(*state, "t.tex",
                    "\\begin{tabular}{lrr}\n\\hline\n"
                    "solver & n & A.ux \\\\\n\\hline\n"
                    "schür & $84$ & $-3.33 \\cdot 10^{-6}$ \\\\\n"
                    "{[}a\\_b] \\& 5\\% \\textbackslash{}x\\textasciicircum{} &  & inf \\\\\n"
                    "\\hline\n\\end{tabular}\n");
  table_destroy(table);
}

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  const struct CMUnitTest tests[] = {
      SCRATCH_TEST(csv_grows_row_by_row),
      SCRATCH_TEST(csv_follows_a_late_column_and_survives_removal),
      SCRATCH_TEST(full_disk_leaves_whole_rows),
      SCRATCH_TEST(screen_rows_stay_aligned),
      SCRATCH_TEST(wide_table_continues_in_blocks),
      SCRATCH_TEST(zero_has_no_sign),
      SCRATCH_TEST(markdown_is_escaped),
      SCRATCH_TEST(latex_is_escaped),
  };
  const int n_failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return n_failed;
}
