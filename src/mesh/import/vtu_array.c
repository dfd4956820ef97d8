#include "src/mesh/import/vtu_array.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

#include "src/base/memory.h"

typedef enum { SIGNED, UNSIGNED, REAL } NumberKind;

typedef struct {
  const char *name;
  NumberKind kind;
  int size;
} NumberType;

static const NumberType NUMBER_TYPES[] = {{"Int8", SIGNED, 1},     {"Int16", SIGNED, 2},
                                          {"Int32", SIGNED, 4},    {"Int64", SIGNED, 8},
                                          {"UInt8", UNSIGNED, 1},  {"UInt16", UNSIGNED, 2},
                                          {"UInt32", UNSIGNED, 4}, {"UInt64", UNSIGNED, 8},
                                          {"Float32", REAL, 4},    {"Float64", REAL, 8}};

typedef struct {
  Scanner *scanner;
  const char *what;
  const char *at, *end;
  bool is_base64, is_big_endian;
  int header_size;
  uint32_t bits; // decoded, and not yet given
  int n_bits;
} ByteStream;

static const NumberType *number_type(const XmlNode *array) {
  for (size_t i = 0; i < sizeof NUMBER_TYPES / sizeof *NUMBER_TYPES; i++)
    if (xml_attribute_is(array, "type", NUMBER_TYPES[i].name))
      return &NUMBER_TYPES[i];
  return NULL;
}

bool vtu_array_is_integer(const XmlNode *array) {
  return number_type(array) && number_type(array)->kind != REAL;
}

static bool require(ByteStream *stream, bool condition) {
  if (!condition)
    scan_fail(stream->scanner, "%s is damaged or cut short, or not of the size that <Piece> gives",
              stream->what);
  return !stream->scanner->failed;
}

static int base64_digit(char c) {
  return c >= 'A' && c <= 'Z'   ? c - 'A'
         : c >= 'a' && c <= 'z' ? c - 'a' + 26
         : c >= '0' && c <= '9' ? c - '0' + 52
         : c == '+'             ? 62
         : c == '/'             ? 63
                                : -1;
}

// A header may be encoded apart from its data, so padding can come anywhere.
static unsigned char decode_byte(ByteStream *stream) {
  while (stream->n_bits < 8) {
    if (!require(stream, stream->at < stream->end))
      return 0;
    const char c = *stream->at++;
    if (base64_digit(c) >= 0) {
      stream->bits = stream->bits << 6 | (uint32_t)base64_digit(c);
      stream->n_bits += 6;
    } else if (c == '=') {
      stream->n_bits = 0;
    } else if (!require(stream, isspace((unsigned char)c))) {
      return 0;
    }
  }
  stream->n_bits -= 8;
  return (unsigned char)(stream->bits >> stream->n_bits);
}

// NULL after a failure.
static unsigned char *read_bytes(ByteStream *stream, uint64_t n) {
  if (!require(stream, n <= (uint64_t)(stream->end - stream->at)))
    return NULL;
  unsigned char *bytes = NEW(unsigned char, n + 1);
  for (uint64_t i = 0; i < n && !stream->scanner->failed; i++)
    bytes[i] = stream->is_base64 ? decode_byte(stream) : (unsigned char)*stream->at++;
  if (!stream->scanner->failed)
    return bytes;
  free(bytes);
  return NULL;
}

static uint64_t word_at(const ByteStream *stream, const unsigned char *bytes, int size) {
  uint64_t word = 0;
  for (int i = 0; i < size; i++)
    word = word << 8 | bytes[stream->is_big_endian ? i : size - 1 - i];
  return word;
}

static uint64_t read_header_word(ByteStream *stream) {
  unsigned char *bytes = read_bytes(stream, (uint64_t)stream->header_size);
  const uint64_t word = bytes ? word_at(stream, bytes, stream->header_size) : 0;
  free(bytes);
  return word;
}

// The header has the number of blocks, their size, that of the last, and each one's packed size.
static unsigned char *read_compressed(ByteStream *stream, uint64_t size) {
  const uint64_t n_blocks = read_header_word(stream), full = read_header_word(stream);
  const uint64_t partial = read_header_word(stream), last = partial ? partial : full;
  if (!require(stream, n_blocks >= 1 && n_blocks <= size && last <= size &&
                           (n_blocks == 1 || full <= size) &&
                           (n_blocks - 1) * full + last == size &&
                           size / MAX_DEFLATE_RATIO <= (uint64_t)(stream->end - stream->at)))
    return NULL;
  unsigned char *sizes = read_bytes(stream, n_blocks * (uint64_t)stream->header_size);
  unsigned char *bytes = NEW(unsigned char, size);
  for (uint64_t b = 0; sizes && b < n_blocks && !stream->scanner->failed; b++) {
    const uint64_t n_packed =
        word_at(stream, sizes + b * (uint64_t)stream->header_size, stream->header_size);
    const uint64_t n_expected = b + 1 < n_blocks ? full : last;
    unsigned char *packed = read_bytes(stream, n_packed);
    uLongf n_unpacked = n_expected;
    require(stream, packed && uncompress(bytes + b * full, &n_unpacked, packed, n_packed) == Z_OK &&
                        n_unpacked == n_expected);
    free(packed);
  }
  free(sizes);
  return bytes;
}

static double number_of(uint64_t word, const NumberType *type) {
  if (type->kind == REAL && type->size == 4) {
    float single;
    memcpy(&single, &(uint32_t){(uint32_t)word}, sizeof single);
    return single;
  }
  if (type->kind == REAL) {
    double value;
    memcpy(&value, &word, sizeof value);
    return value;
  }
  const uint64_t sign = (uint64_t)1 << (8 * type->size - 1);
  return type->kind == SIGNED && word & sign ? -(double)(~word & (sign - 1)) - 1 : (double)word;
}

// Offsets count from an underscore.
static void seek_appended(ByteStream *stream, const XmlNode *root, const XmlNode *array) {
  Scanner *scanner = stream->scanner;
  const XmlNode *appended = xml_require(scanner, root, "AppendedData");
  const int64_t offset = xml_count(scanner, array, "offset", MAX_FILE_BYTES);
  if (!appended)
    return;
  Scanner data = *scanner;
  data.at = appended->content;
  scan_skip_space(&data);
  if (!require(stream, scan_accept(&data, "_") && offset <= data.end - data.at))
    return;
  stream->at = data.at + offset;
  stream->end = data.end;
  stream->is_base64 = !xml_attribute_is(appended, "encoding", "raw");
}

static Numbers read_binary(ByteStream *stream, const XmlNode *root, const NumberType *type,
                           int64_t n) {
  const char *compressor = xml_attribute(root, "compressor", "");
  if (*compressor && !xml_attribute_is(root, "compressor", "vtkZLibDataCompressor"))
    scan_fail(stream->scanner,
              "%s is not supported; save the file with the compressor ZLib or none", compressor);
  const uint64_t size = (uint64_t)n * (uint64_t)type->size;
  unsigned char *bytes = NULL;
  if (*compressor)
    bytes = read_compressed(stream, size);
  else if (require(stream, read_header_word(stream) == size))
    bytes = read_bytes(stream, size);
  Numbers numbers = {0};
  if (bytes && !stream->scanner->failed) {
    numbers = (Numbers){n, NEW(double, n)};
    for (int64_t i = 0; i < n; i++)
      numbers.values[i] = number_of(word_at(stream, bytes + i * type->size, type->size), type);
  }
  free(bytes);
  return numbers;
}

Numbers vtu_array_read(Scanner *scanner, const XmlNode *root, const XmlNode *array, int64_t n) {
  if (!array || n == 0 || scanner->failed)
    return (Numbers){0};
  xml_visit(scanner, array);
  Name what;
  snprintf(what.text, sizeof what.text, "the array \"%s\"", xml_attribute(array, "Name", "Points"));
  const char *text = text_string(&array->text);
  const bool is_appended = xml_attribute_is(array, "format", "appended");
  if (!is_appended && !xml_attribute_is(array, "format", "binary")) {
    Numbers numbers = numbers_parse(scanner, text, what.text);
    numbers_expect(scanner, &numbers, n, what.text);
    return numbers;
  }
  const NumberType *type = number_type(array);
  if (!type) {
    scan_fail(scanner, "%s has the type \"%s\"; give it one such as Int32 or Float64", what.text,
              xml_attribute(array, "type", ""));
    return (Numbers){0};
  }
  ByteStream stream = {.scanner = scanner,
                       .what = what.text,
                       .at = text,
                       .end = text + array->text.length,
                       .is_base64 = true,
                       .is_big_endian = xml_attribute_is(root, "byte_order", "BigEndian"),
                       .header_size = xml_attribute_is(root, "header_type", "UInt64") ? 8 : 4};
  if (is_appended)
    seek_appended(&stream, root, array);
  return read_binary(&stream, root, type, n);
}
