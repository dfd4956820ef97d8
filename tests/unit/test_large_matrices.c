// Block matrices, their ILU and the parallel factorisation, on a random matrix that every rank can
// form for itself. With several ranks, the second owns nothing.
#include "src/base/memory.h"
#include "src/la/block_ilu.h"
#include "src/la/sparse_lu.h"
#include "tests/support/checks.h"
#include "tests/support/random.h"

enum { N_VERTICES = 400, MAX_ROWS = N_VERTICES * MAX_BLOCK_WIDTH };

typedef struct {
  int width, reach; // a vertex is joined to this many on each side
  Ownership vertices;
  BlockMatrix *matrix;
  int first, n; // the owned rows
} Sample;

static double entry(const Sample *sample, int row, int column) {
  if (abs(row / sample->width - column / sample->width) > sample->reach)
    return 0;
  return random_real(row, (uint64_t)column) + (row == column) * 4.0 * sample->width * sample->reach;
}

static void add_block(const Sample *sample, int a, int b) {
  double block[MAX_BLOCK_SIZE];
  for (int k = 0; k < sample->width * sample->width; ++k)
    block[k] =
        entry(sample, a * sample->width + k / sample->width, b * sample->width + k % sample->width);
  block_matrix_add(sample->matrix, a, b, block);
}

// The last rank gives all the blocks, wherever they belong.
static Sample sample_create(int width, int reach) {
  int n_ranks;
  MPI_Comm_size(MPI_COMM_WORLD, &n_ranks);
  const int n_owned = world_rank() == 1 ? 0 : N_VERTICES / (n_ranks > 1 ? n_ranks - 1 : 1);
  Sample sample = {.width = width, .reach = reach, .n = n_owned * width};
  sample.vertices = ownership_create(MPI_COMM_WORLD, n_owned);
  sample.first = (int)ownership_first(&sample.vertices) * width;
  assert_int_equal(ownership_total(&sample.vertices), N_VERTICES);
  const int n_pairs = world_rank() == n_ranks - 1 ? N_VERTICES * N_VERTICES : 0;
  Triplets pattern = {0};
  for (int k = 0; k < n_pairs; ++k)
    if (abs(k / N_VERTICES - k % N_VERTICES) <= reach)
      triplets_add(&pattern, k / N_VERTICES, k % N_VERTICES, 0);
  sample.matrix = block_matrix_create(MPI_COMM_WORLD, width, n_owned, &pattern);
  block_matrix_zero(sample.matrix);
  for (int k = 0; k < n_pairs; ++k)
    if (abs(k / N_VERTICES - k % N_VERTICES) <= reach)
      add_block(&sample, k / N_VERTICES, k % N_VERTICES);
  block_matrix_finish(sample.matrix);
  return sample;
}

static void sample_clear(Sample *sample) {
  block_matrix_destroy(sample->matrix);
  ownership_destroy(&sample->vertices);
}

static double solution(int row) {
  return random_real(-1, (uint64_t)row);
}

// The owned rows of A x for that solution, from the columns in a range, with a larger diagonal.
static void find_product(const Sample *sample, Orientation orientation, int first, int n,
                         double excess, double *b) {
  for (int i = sample->first; i < sample->first + sample->n; ++i) {
    b[i - sample->first] = excess * entry(sample, i, i) * solution(i);
    for (int j = first; j < first + n; ++j)
      b[i - sample->first] +=
          (orientation == AS_IS ? entry(sample, i, j) : entry(sample, j, i)) * solution(j);
  }
}

static void assert_is_the_solution(const Sample *sample, const double *x) {
  for (int i = 0; i < sample->n; ++i)
    assert_near(x[i], solution(sample->first + i), 1e-12);
}

static void block_matrix_multiplies_both_ways(void **unused) {
  (void)unused;
  for (int width = 2; width <= MAX_BLOCK_WIDTH; ++width) {
    Sample sample = sample_create(width, 5);
    for (Orientation orientation = AS_IS; orientation <= TRANSPOSED; ++orientation) {
      double x[MAX_ROWS], b[MAX_ROWS];
      for (int i = 0; i < sample.n; ++i)
        x[i] = solution(sample.first + i);
      find_product(&sample, orientation, 0, N_VERTICES * width, 0, b);
      block_matrix_multiply_add(sample.matrix, orientation, -1, x, b);
      for (int i = 0; i < sample.n; ++i)
        assert_small(b[i], 1e-12);
    }
    sample_clear(&sample);
  }
}

// A band has no fill to drop.
static void ilu_inverts_a_ranks_band_with_its_larger_diagonal(void **unused) {
  (void)unused;
  for (int width = 2; width <= MAX_BLOCK_WIDTH; ++width) {
    Sample sample = sample_create(width, 3);
    BlockIlu *ilu = block_ilu_create(sample.matrix);
    block_ilu_factorise(ilu);
    for (Orientation orientation = AS_IS; orientation <= TRANSPOSED; ++orientation) {
      double x[MAX_ROWS];
      find_product(&sample, orientation, sample.first, sample.n, ILU_DIAGONAL_EXCESS, x);
      block_ilu_solve(ilu, orientation, x);
      assert_is_the_solution(&sample, x);
    }
    block_ilu_destroy(ilu);
    sample_clear(&sample);
  }
}

// These have too many entries for UMFPACK. The second keeps the ordering, and the third cannot.
static void mumps_solves_both_ways_as_the_pattern_changes(void **unused) {
  (void)unused;
  static const int REACHES[] = {N_VERTICES, N_VERTICES, N_VERTICES - 50};
  SparseLu *lu = NULL;
  for (int k = 0; k < 3; ++k) {
    Sample sample = sample_create(MAX_BLOCK_WIDTH, REACHES[k]);
    lu = lu ? lu : sparse_lu_create(MPI_COMM_WORLD, sample.n);
    Triplets triplets = block_matrix_triplets(sample.matrix);
    Error error;
    assert_ok(sparse_lu_factorise(lu, &triplets, &error), &error);
    for (Orientation orientation = AS_IS; orientation <= TRANSPOSED; ++orientation) {
      double x[MAX_ROWS], b[MAX_ROWS];
      find_product(&sample, orientation, 0, MAX_ROWS, 0, b);
      sparse_lu_solve(lu, orientation, b, x);
      assert_is_the_solution(&sample, x);
    }
    sample_clear(&sample);
  }
  sparse_lu_destroy(lu);
}

MPI_TEST_MAIN(cmocka_unit_test(block_matrix_multiplies_both_ways),
              cmocka_unit_test(ilu_inverts_a_ranks_band_with_its_larger_diagonal),
              cmocka_unit_test(mumps_solves_both_ways_as_the_pattern_changes))
