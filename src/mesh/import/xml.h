// An XML file as a tree, by expat. No entity is expanded and no other file is opened. Names match
// in any letter case.
#pragma once

#include "src/base/text.h"
#include "src/mesh/import/scanner.h"

typedef struct XmlNode XmlNode;
struct XmlNode {
  char *name;
  char **attributes; // keys and values in turn, then NULL
  Text text;
  const char *place, *content; // where its tag starts and ends in the file
  XmlNode *parent, *first_child, *last_child, *next;
};

// Whether the file is XML and has this tag near its head.
bool xml_detect(Scanner scanner, const char *root);

// Reads to the end, or to the tag `last` unless that is NULL. Gives NULL after a failure.
XmlNode *xml_read(Scanner *scanner, const char *last);
void xml_free(XmlNode *node);

bool xml_is(const XmlNode *node, const char *name);
const XmlNode *xml_child(const XmlNode *node, const char *name); // NULL if either is absent
const char *xml_attribute(const XmlNode *node, const char *key, const char *fallback);
bool xml_attribute_is(const XmlNode *node, const char *key, const char *value);

// These make the node the place of later failures. The last two fail if there is no such thing.
void xml_visit(Scanner *scanner, const XmlNode *node);
const XmlNode *xml_require(Scanner *scanner, const XmlNode *node, const char *name);
int64_t xml_count(Scanner *scanner, const XmlNode *node, const char *key, int64_t limit);
