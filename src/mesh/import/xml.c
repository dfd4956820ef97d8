#include "src/mesh/import/xml.h"

#include <expat.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/mesh/import/arrays.h"

enum { MAX_XML_DEPTH = 64, MAX_XML_TAGS = 200000, HEAD_BYTES = 1 << 16, CHUNK_BYTES = 1 << 24 };

typedef struct {
  XML_Parser parser;
  Scanner *scanner;
  const char *start, *last;
  XmlNode *root, *open;
  int depth, n_tags;
  bool is_stopped;
} XmlReader;

static const char *present_place(const XmlReader *reader) {
  const XML_Index index = XML_GetCurrentByteIndex(reader->parser);
  return index < 0 ? reader->scanner->end : reader->start + index;
}

static void stop(XmlReader *reader) {
  reader->is_stopped = true;
  XML_StopParser(reader->parser, XML_FALSE);
}

static void refuse(XmlReader *reader, const char *message) {
  if (reader->is_stopped)
    return;
  reader->scanner->at = present_place(reader);
  scan_fail(reader->scanner, "%s", message);
  stop(reader);
}

static void open_tag(void *data, const char *name, const char **attributes) {
  XmlReader *reader = data;
  if (++reader->depth > MAX_XML_DEPTH || ++reader->n_tags > MAX_XML_TAGS)
    refuse(reader, "the XML has too many tags, or nests them too deeply; save the mesh alone");
  if (reader->is_stopped)
    return;
  int n = 0;
  while (attributes[n])
    n++;
  XmlNode *node = NEW(XmlNode, 1), *parent = reader->open;
  *node = (XmlNode){.name = string_copy(name),
                    .attributes = NEW(char *, n + 1),
                    .place = present_place(reader),
                    .content = present_place(reader) + XML_GetCurrentByteCount(reader->parser),
                    .parent = parent};
  for (int i = 0; i < n; i++)
    node->attributes[i] = string_copy(attributes[i]);
  if (parent) {
    *(parent->last_child ? &parent->last_child->next : &parent->first_child) = node;
    parent->last_child = node;
  } else {
    reader->root = node;
  }
  reader->open = node;
  if (reader->last && xml_is(node, reader->last))
    stop(reader);
}

static void close_tag(void *data, const char *name) {
  (void)name;
  XmlReader *reader = data;
  reader->depth--;
  if (!reader->is_stopped)
    reader->open = reader->open->parent;
}

static void add_text(void *data, const char *text, int length) {
  XmlReader *reader = data;
  if (!reader->is_stopped && reader->open)
    text_append(&reader->open->text, "%.*s", length, text);
}

// Gets the markup that has no other handler: declarations, and entities that are not XML's own.
static void check_markup(void *data, const char *text, int length) {
  static const char *const REFUSED[] = {"<!ENTITY", "<!ATTLIST", "&"};
  for (size_t i = 0; i < sizeof REFUSED / sizeof *REFUSED; i++)
    if ((size_t)length >= strlen(REFUSED[i]) && memcmp(text, REFUSED[i], strlen(REFUSED[i])) == 0)
      refuse(data, "XML entities and default attributes are not expanded; write their text in "
                   "their place, and remove the declarations");
}

bool xml_detect(Scanner scanner, const char *root) {
  scan_skip_space(&scanner);
  if (*scanner.at != '<')
    return false;
  for (const char *c = scanner.at; c < scanner.end && c - scanner.at < HEAD_BYTES; c++)
    if ((*c == '<' && strncasecmp(c + 1, root, strlen(root)) == 0) ||
        (strncmp(c, "<!DOCTYPE ", 10) == 0 && strncasecmp(c + 10, root, strlen(root)) == 0))
      return true;
  return false;
}

XmlNode *xml_read(Scanner *scanner, const char *last) {
  scan_skip_space(scanner);
  XmlReader reader = {
      .parser = XML_ParserCreate(NULL), .scanner = scanner, .start = scanner->at, .last = last};
  if (!reader.parser) {
    scan_fail(scanner, "there is no memory left to read XML");
    return NULL;
  }
  XML_SetUserData(reader.parser, &reader);
  XML_SetElementHandler(reader.parser, open_tag, close_tag);
  XML_SetCharacterDataHandler(reader.parser, add_text);
  XML_SetDefaultHandler(reader.parser, check_markup); // this also turns expansion off
  bool is_good = true, is_final = false;
  for (const char *at = reader.start; is_good && !is_final;) {
    is_final = scanner->end - at <= CHUNK_BYTES;
    const int size = is_final ? (int)(scanner->end - at) : CHUNK_BYTES;
    is_good = XML_Parse(reader.parser, at, size, is_final) == XML_STATUS_OK;
    at += size;
  }
  if (!is_good && !reader.is_stopped) {
    scanner->at = present_place(&reader);
    scan_fail(scanner, "the XML is damaged or cut short: %s",
              XML_ErrorString(XML_GetErrorCode(reader.parser)));
  }
  XML_ParserFree(reader.parser);
  if (!scanner->failed)
    return reader.root;
  xml_free(reader.root);
  return NULL;
}

void xml_free(XmlNode *node) {
  while (node) {
    XmlNode *next = node->next;
    xml_free(node->first_child);
    for (char **attribute = node->attributes; *attribute; attribute++)
      free(*attribute);
    free(node->attributes);
    free(node->name);
    free(node->text.chars);
    free(node);
    node = next;
  }
}

bool xml_is(const XmlNode *node, const char *name) {
  return strcasecmp(node->name, name) == 0;
}

const XmlNode *xml_child(const XmlNode *node, const char *name) {
  const XmlNode *child = node ? node->first_child : NULL;
  while (child && !xml_is(child, name))
    child = child->next;
  return child;
}

const char *xml_attribute(const XmlNode *node, const char *key, const char *fallback) {
  for (char **attribute = node ? node->attributes : NULL; attribute && *attribute; attribute += 2)
    if (strcasecmp(attribute[0], key) == 0)
      return attribute[1];
  return fallback;
}

bool xml_attribute_is(const XmlNode *node, const char *key, const char *value) {
  return strcasecmp(xml_attribute(node, key, ""), value) == 0;
}

void xml_visit(Scanner *scanner, const XmlNode *node) {
  if (node && !scanner->failed)
    scanner->at = node->place;
}

const XmlNode *xml_require(Scanner *scanner, const XmlNode *node, const char *name) {
  const XmlNode *child = xml_child(node, name);
  xml_visit(scanner, child ? child : node);
  if (node && !child)
    scan_fail(scanner, "<%s> has no <%s>", node->name, name);
  return child;
}

int64_t xml_count(Scanner *scanner, const XmlNode *node, const char *key, int64_t limit) {
  xml_visit(scanner, node);
  Numbers numbers = numbers_parse(scanner, xml_attribute(node, key, ""), key);
  numbers_expect(scanner, &numbers, 1, key);
  const int64_t count = numbers.n ? whole_number(scanner, numbers.values[0], limit, key) : 0;
  free(numbers.values);
  return count;
}
