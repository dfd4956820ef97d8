#include "src/io/json.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "src/base/text.h"

// The bytes of the character that starts here; 0 if it is cut short, overlong or out of range.
static int utf8_length(const unsigned char *bytes) {
  static const uint32_t LEAST_CODE[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
  if (bytes[0] < 0x80)
    return 1;
  if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
    return 0;
  const int length = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  uint32_t code = bytes[0] & (0x7fU >> length);
  for (int i = 1; i < length; ++i) {
    if ((bytes[i] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (bytes[i] & 0x3fU);
  }
  const bool is_surrogate = code >= 0xd800 && code < 0xe000;
  return code < LEAST_CODE[length] || code > 0x10ffff || is_surrogate ? 0 : length;
}

void json_write_string(FILE *stream, const char *string) {
  if (!string) {
    fputs("null", stream);
    return;
  }
  fputc('"', stream);
  for (const unsigned char *next = (const unsigned char *)string; *next;) {
    const int length = utf8_length(next);
    if (length == 0)
      fputs("\\ufffd", stream);
    else if (*next < ' ')
      fprintf(stream, "\\u%04x", *next);
    else if (*next == '"' || *next == '\\')
      fprintf(stream, "\\%c", *next);
    else
      fwrite(next, 1, (size_t)length, stream);
    next += length == 0 ? 1 : length;
  }
  fputc('"', stream);
}

void json_write_number(FILE *stream, double value) {
  Text digits = {0};
  if (isfinite(value))
    text_append_number(&digits, value);
  fputs(digits.chars ? digits.chars : "null", stream);
  free(digits.chars);
}
