// Exchange, interpolation, FGMRES and the sparse LU, against sums that every rank forms for itself.
// With several ranks, the second owns nothing.
#include "src/base/memory.h"
#include "src/la/fgmres.h"
#include "src/la/interpolation.h"
#include "src/la/sparse_lu.h"
#include "tests/support/checks.h"
#include "tests/support/random.h"

enum { WIDTH = 3, N_COPIES = 200, N_OWNED = 90 };

static Ownership items;
static int n_owned;
static GlobalIndex first, n_total;

static int set_up(void **unused) {
  (void)unused;
  n_owned = world_rank() == 1 ? 0 : N_OWNED;
  items = ownership_create(MPI_COMM_WORLD, n_owned);
  first = ownership_first(&items);
  n_total = ownership_total(&items);
  return 0;
}

static int tear_down(void **unused) {
  (void)unused;
  ownership_destroy(&items);
  return 0;
}

static VectorShape shape_of(int n) {
  return (VectorShape){MPI_COMM_WORLD, (size_t)n, (size_t)n};
}

static double entry_of(GlobalIndex item, int k) {
  return random_real(7, (uint64_t)(item * WIDTH + k));
}

// Repeats, own items and gaps all occur.
static GlobalIndex wanted_by(int rank, int copy) {
  return copy % 7 == 0 ? NO_INDEX : (GlobalIndex)(random_bits(rank, copy) % (uint64_t)n_total);
}

static void owners_are_found_past_empty_ranks(void **unused) {
  (void)unused;
  for (GlobalIndex item = 0; item < n_total; ++item) {
    const int rank = ownership_rank_of(&items, item);
    assert_true(items.starts[rank] <= item && item < items.starts[rank + 1]);
  }
}

static void exchange_fetches_and_adds_back(void **unused) {
  (void)unused;
  GlobalIndex wanted[N_COPIES];
  double owned[N_OWNED][WIDTH], copies[N_COPIES][WIDTH] = {{0}};
  for (int c = 0; c < N_COPIES; ++c)
    wanted[c] = wanted_by(items.rank, c);
  for (int i = 0; i < n_owned * WIDTH; ++i)
    owned[i / WIDTH][i % WIDTH] = entry_of(first, i);
  Exchange *exchange = exchange_create(&items, N_COPIES, wanted);
  exchange_fetch(exchange, WIDTH, (double *)owned, (double *)copies);
  for (int c = 0; c < N_COPIES; ++c)
    for (int k = 0; k < WIDTH; ++k)
      assert_true(copies[c][k] == (wanted[c] == NO_INDEX ? 0 : entry_of(wanted[c], k)));

  GlobalIndex labels[N_COPIES], largest[N_OWNED] = {0};
  for (int c = 0; c < N_COPIES; ++c)
    labels[c] = items.rank * N_COPIES + c;
  exchange_add_back(exchange, WIDTH, (double *)copies, (double *)owned);
  exchange_max_back_indices(exchange, 1, labels, largest);
  for (int i = 0; i < n_owned; ++i) {
    int n_copies = 0, last = 0;
    for (int label = 0; label < items.n_ranks * N_COPIES; ++label)
      if (wanted_by(label / N_COPIES, label % N_COPIES) == first + i) {
        ++n_copies;
        last = label;
      }
    assert_int_equal(largest[i], last);
    for (int k = 0; k < WIDTH; ++k)
      assert_near(owned[i][k], (1 + n_copies) * entry_of(first + i, k), 1e-14);
  }
  exchange_destroy(exchange);
}

static void interpolation_is_its_matrix_and_has_its_transpose(void **unused) {
  (void)unused;
  enum { RUN = 2, N_TARGETS = 40 };
  double source[N_OWNED * WIDTH], back[N_OWNED * WIDTH] = {0};
  double target[N_TARGETS] = {0}, expected[N_TARGETS] = {0};
  Interpolation *map = interpolation_create(&items, WIDTH);
  for (int c = 0; c < N_COPIES; ++c) {
    const GlobalIndex item = wanted_by(items.rank, c);
    const int at = c % (N_TARGETS - 1), component = c % 2;
    const double weight = (c % 9 - 4) / 8.0;
    if (item == NO_INDEX)
      continue;
    interpolation_add(map, (size_t)at, item, component, weight);
    for (int k = 0; k < RUN; ++k)
      expected[at + k] += weight * entry_of(item, component + k);
  }
  interpolation_finish(map);
  for (int i = 0; i < n_owned * WIDTH; ++i)
    source[i] = entry_of(first, i);
  interpolation_apply(map, RUN, source, target);
  for (int i = 0; i < N_TARGETS; ++i)
    assert_near(target[i], expected[i], 1e-14);
  interpolation_apply_transposed(map, RUN, target, back);
  assert_near(vector_dot(shape_of(n_owned * WIDTH), source, back),
              vector_dot(shape_of(N_TARGETS), target, target), 1e-11);
  interpolation_destroy(map);
}

// Convection and diffusion on a line: not symmetric, and slow enough to make FGMRES restart.
static double matrix_entry(Orientation orientation, GlobalIndex row, GlobalIndex column) {
  const GlobalIndex offset = orientation == AS_IS ? column - row : row - column;
  return offset == 0 ? 2.02 : offset == 1 ? -0.9 : offset == -1 ? -1.1 : 0;
}

static void multiply(LinearMap *self, Orientation orientation, double *x, double *y) {
  (void)self;
  double *all = NEW(double, n_total);
  vector_copy(shape_of(n_owned), x, all + first);
  MPI_Allreduce(MPI_IN_PLACE, all, (int)n_total, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  for (int i = 0; i < n_owned; ++i) {
    y[i] = 0;
    for (GlobalIndex j = 0; j < n_total; ++j)
      y[i] += matrix_entry(orientation, first + i, j) * all[j];
  }
  free(all);
}

// Another map on every call, which only a flexible method can take.
static void precondition(LinearMap *self, Orientation orientation, double *r, double *z) {
  (void)self, (void)orientation;
  static int n_calls;
  vector_scale(shape_of(n_owned), 1 + ++n_calls % 3, r, z);
}

static LinearMap matrix = {multiply}, preconditioner = {precondition};

static double relative_residual(Orientation orientation, const double *b, double *x) {
  double r[N_OWNED];
  multiply(NULL, orientation, x, r);
  vector_add(shape_of(n_owned), -1, b, r);
  return vector_norm(shape_of(n_owned), r) / vector_norm(shape_of(n_owned), b);
}

static void fill(double *b, double factor) {
  for (int i = 0; i < n_owned; ++i)
    b[i] = factor * entry_of(first + i, 0);
}

static void fgmres_reports_its_true_residual_across_restarts(void **unused) {
  (void)unused;
  Fgmres *fgmres = fgmres_create(shape_of(n_owned));
  double b[N_OWNED], x[N_OWNED];
  fill(b, 1);
  for (Orientation orientation = AS_IS; orientation <= TRANSPOSED; ++orientation)
    for (int limit = 10; limit <= 1000; limit *= 100) {
      const KrylovTask task = {&matrix, &preconditioner, orientation, 1e-10, limit, NULL};
      const KrylovResult result = fgmres_solve(fgmres, task, b, x);
      assert_int_equal(result.converged, limit > 10);
      assert_true(result.converged ? result.iterations > 60 : result.iterations == limit);
      assert_near(relative_residual(orientation, b, x) / result.reduction, 1, 1e-3);
    }
  fgmres_destroy(fgmres);
}

static void fgmres_takes_zero_and_refuses_nan(void **unused) {
  (void)unused;
  Fgmres *fgmres = fgmres_create(shape_of(n_owned));
  const KrylovTask task = {&matrix, &preconditioner, AS_IS, 1e-10, 100, NULL};
  double b[N_OWNED], x[N_OWNED];
  fill(b, 0);
  fill(x, 1);
  KrylovResult result = fgmres_solve(fgmres, task, b, x);
  assert_true(result.converged && result.iterations == 0);
  assert_true(vector_norm(shape_of(n_owned), x) == 0);
  fill(b, NAN);
  result = fgmres_solve(fgmres, task, b, x);
  assert_true(!result.converged && result.iterations <= 1);
  fgmres_destroy(fgmres);
}

// Every rank holds a share of every entry.
static Triplets shared_matrix(double factor) {
  Triplets triplets = {0};
  for (GlobalIndex i = 0; i < n_total; ++i)
    for (GlobalIndex j = 0; j < n_total; ++j)
      if (matrix_entry(AS_IS, i, j) != 0)
        triplets_add(&triplets, i, j, factor * matrix_entry(AS_IS, i, j) / items.n_ranks);
  return triplets;
}

static void sparse_lu_solves_both_ways_and_notices_a_singular_matrix(void **unused) {
  (void)unused;
  SparseLu *lu = sparse_lu_create(MPI_COMM_WORLD, n_owned);
  static const double FACTORS[] = {1, 1e-20};
  double b[N_OWNED], scaled[N_OWNED], x[N_OWNED];
  Error error;
  Triplets singular = {0}; // blocks of 2 x 2 ones
  for (GlobalIndex i = first; i < first + n_owned; ++i) {
    triplets_add(&singular, i, i, 1);
    triplets_add(&singular, i, i ^ 1, 1);
  }
  assert_int_equal(sparse_lu_factorise(lu, &singular, &error), STATUS_DIVERGED);
  fill(b, 1);
  for (int k = 0; k < 2; ++k) {
    Triplets triplets = shared_matrix(FACTORS[k]);
    assert_ok(sparse_lu_factorise(lu, &triplets, &error), &error);
    fill(scaled, FACTORS[k]);
    for (Orientation orientation = AS_IS; orientation <= TRANSPOSED; ++orientation) {
      sparse_lu_solve(lu, orientation, scaled, x);
      assert_small(relative_residual(orientation, b, x), 1e-13);
    }
  }
  sparse_lu_destroy(lu);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

MPI_TEST_MAIN(TEST(owners_are_found_past_empty_ranks), TEST(exchange_fetches_and_adds_back),
              TEST(interpolation_is_its_matrix_and_has_its_transpose),
              TEST(fgmres_reports_its_true_residual_across_restarts),
              TEST(fgmres_takes_zero_and_refuses_nan),
              TEST(sparse_lu_solves_both_ways_and_notices_a_singular_matrix))
