/* Quicker forms of a few things that mypyc's C does for each order. The build puts this file before that C.
 *
 * None changes what the code means: each falls back to the call that it replaces, and the tests run both
 * compiled and not. If a later mypyc renames one of those calls, its fast path merely goes unused.
 */
#include <Python.h>
#include <structmember.h>
#include "CPy.h"

#ifndef Py_GIL_DISABLED /* the caches rely on the GIL */

/* Weak: all the C files then share one copy, which is kinder to the processor's caches. */
#define OUT_OF_LINE __attribute__((weak))

/* Fields of a msgspec Struct. mypyc looks each one up by name, every time. Like CPython's interpreter,
 * each place in the code remembers where the last class that it met keeps the field. */

typedef struct {
    unsigned int class_version; /* changes whenever the class does */
    int offset;
    PyObject *name;
} FieldCache;

static inline void learn_field(FieldCache *cache, PyTypeObject *type, PyObject *name) {
    PyObject *found = PyUnicode_CheckExact(name) ? _PyType_Lookup(type, name) : NULL;
    if (found == NULL || !Py_IS_TYPE(found, &PyMemberDescr_Type) || !type->tp_version_tag) return;
    PyMemberDef *member = ((PyMemberDescrObject *)found)->d_member;
    if (member->type == T_OBJECT_EX && !member->flags && PyType_IsSubtype(type, PyDescr_TYPE(found))) {
        cache->class_version = type->tp_version_tag;
        cache->offset = (int)member->offset;
        Py_XSETREF(cache->name, Py_NewRef(name));
    }
}

OUT_OF_LINE PyObject *look_up_field(FieldCache *cache, PyObject *object, PyObject *name) {
    if (Py_TYPE(object)->tp_getattro == PyObject_GenericGetAttr) learn_field(cache, Py_TYPE(object), name);
    return PyObject_GetAttr(object, name);
}

OUT_OF_LINE PyObject *read_field(FieldCache *cache, PyObject *object, PyObject *name) {
    if (Py_TYPE(object)->tp_version_tag == cache->class_version && name == cache->name) {
        PyObject *value = *(PyObject **)((char *)object + cache->offset);
        if (value != NULL) return Py_NewRef(value);
    }
    return look_up_field(cache, object, name);
}

#undef CPyObject_GetAttr
#define CPyObject_GetAttr(object, name) ({ static FieldCache cache; read_field(&cache, object, name); })

/* Integers. mypyc makes a new object whenever one goes into a Struct or a dict. The same prices, times and ids
 * go in again and again, so recent ones are kept and shared, which saves memory as well as time. */

#define RECENT_BITS 9 /* few enough to stay in the processor's cache */

OUT_OF_LINE struct RecentInteger {
    CPyTagged value;
    PyObject *object;
} recent_integers[1 << RECENT_BITS];

OUT_OF_LINE PyObject *box_integer(CPyTagged value) {
    if (CPyTagged_CheckLong(value)) return CPyTagged_StealAsObject(value);
    struct RecentInteger *recent = &recent_integers[value * 0x9E3779B97F4A7C15ull >> (64 - RECENT_BITS)];
    if (recent->value != value || recent->object == NULL) {
        Py_XSETREF(recent->object, CPyTagged_StealAsObject(value));
        recent->value = value;
    }
    return Py_NewRef(recent->object);
}

/* mypyc takes any negative factor for a possible overflow, and a sell's price is negative. */
static inline CPyTagged multiply(CPyTagged left, CPyTagged right) {
    Py_ssize_t product;
    if (CPyTagged_CheckLong(left | right) || __builtin_mul_overflow((Py_ssize_t)left, (Py_ssize_t)right >> 1, &product))
        return CPyTagged_Multiply_(left, right);
    return (CPyTagged)product;
}

#define CPyTagged_StealAsObject(value) box_integer(value)
#define CPyTagged_Multiply(left, right) multiply(left, right)

/* F-strings, whose parts are nearly always a few ASCII characters each. */

static inline Py_ssize_t ascii_length(PyObject *const *parts, Py_ssize_t count) {
    Py_ssize_t length = 0;
    for (Py_ssize_t i = 0; i < count; i++) {
        if (!PyUnicode_CheckExact(parts[i]) || !PyUnicode_IS_COMPACT_ASCII(parts[i])) return -1;
        length += PyUnicode_GET_LENGTH(parts[i]);
    }
    return length;
}

OUT_OF_LINE PyObject *join_parts(PyObject *const *parts, Py_ssize_t count) {
    Py_ssize_t length = ascii_length(parts, count);
    if (length < 0) {
        PyObject *list = PyList_New(count), *nothing = PyUnicode_New(0, 0);
        for (Py_ssize_t i = 0; list != NULL && i < count; i++) PyList_SET_ITEM(list, i, Py_NewRef(parts[i]));
        PyObject *text = list != NULL && nothing != NULL ? PyUnicode_Join(nothing, list) : NULL;
        Py_XDECREF(list);
        Py_XDECREF(nothing);
        return text;
    }
    PyObject *text = PyUnicode_New(length, 127);
    if (text == NULL) return NULL;
    char *out = (char *)((PyASCIIObject *)text + 1);
    for (Py_ssize_t i = 0; i < count; i++) {
        Py_ssize_t size = PyUnicode_GET_LENGTH(parts[i]);
        memcpy(out, (PyASCIIObject *)parts[i] + 1, size);
        out += size;
    }
    return text;
}

#define CPyStr_Build(count, ...) join_parts((PyObject *[]){__VA_ARGS__}, count)

#endif
