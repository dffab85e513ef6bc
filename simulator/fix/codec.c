/* codec.py in C. The docstrings there say what each function does; the tests hold both to them. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <string.h>

#define SOH '\x01'
#define TRAILER_SIZE 7

static void write_trailer(char *out, const char *data, Py_ssize_t size) {
    unsigned char sum = 0;
    for (Py_ssize_t i = 0; i < size; i++) sum += (unsigned char)data[i];
    const char trailer[TRAILER_SIZE] = {'1', '0', '=', '0' + sum / 100, '0' + sum / 10 % 10, '0' + sum % 10, SOH};
    memcpy(out, trailer, TRAILER_SIZE);
}

static char *write_latin1(char *out, PyObject *text) {
    Py_ssize_t size = PyUnicode_GET_LENGTH(text);
    if (PyUnicode_KIND(text) == PyUnicode_1BYTE_KIND) {
        memcpy(out, PyUnicode_DATA(text), size);
    } else {
        for (Py_ssize_t i = 0; i < size; i++) {
            Py_UCS4 character = PyUnicode_READ_CHAR(text, i);
            out[i] = character < 256 ? (char)character : '?';
        }
    }
    return out + size;
}

static PyObject *wrong_arguments(const char *wanted) {
    PyErr_SetString(PyExc_TypeError, wanted);
    return NULL;
}

static PyObject *frame(PyObject *module, PyObject *const *args, Py_ssize_t count) {
    Py_ssize_t length = 0;
    for (Py_ssize_t i = 0; i < Py_MAX(count, 1); i++) {
        if (!count || !PyUnicode_Check(args[i])) return wrong_arguments("frame takes one or more strings");
        if (i) length += PyUnicode_GET_LENGTH(args[i]);
    }

    char field[32]; /* "|9=LENGTH|", written from its end */
    char *end = field + sizeof field, *first = end;
    *--first = SOH;
    Py_ssize_t rest = length;
    do *--first = '0' + rest % 10; while (rest /= 10);
    memcpy(first -= 3, "\x01" "9=", 3);

    Py_ssize_t size = 2 + PyUnicode_GET_LENGTH(args[0]) + (end - first) + length;
    PyObject *result = PyBytes_FromStringAndSize(NULL, size + TRAILER_SIZE);
    if (result == NULL) return NULL;
    char *data = PyBytes_AS_STRING(result);
    memcpy(data, "8=", 2);
    char *out = write_latin1(data + 2, args[0]);
    memcpy(out, first, end - first);
    out += end - first;
    for (Py_ssize_t i = 1; i < count; i++) out = write_latin1(out, args[i]);
    write_trailer(out, data, size);
    return result;
}

/* The size of the sound message at `data` without its trailer, or 0. */
static Py_ssize_t sound_size(const char *data, Py_ssize_t available, Py_ssize_t max_bytes) {
    const char *end = data + available;
    if (available < 5 || memcmp(data, "8=FIX", 5)) return 0;
    const char *at = data + 5;
    while (at < end && *at != SOH && at - data < 13) at++;
    if (at == data + 5 || end - at < 3 || memcmp(at, "\x01" "9=", 3)) return 0;
    const char *digits = at += 3;
    long long length = 0;
    while (at < end && *at >= '0' && *at <= '9' && at - digits < 12) length = length * 10 + (*at++ - '0');
    if (at == digits || end - at < 4 || memcmp(at, "\x01" "35=", 4)) return 0;
    at++;
    if (length > max_bytes || length > end - at - TRAILER_SIZE) return 0;
    at += length;
    char trailer[TRAILER_SIZE];
    write_trailer(trailer, data, at - data);
    return at[-1] == SOH && !memcmp(at, trailer, TRAILER_SIZE) ? at - data : 0;
}

static PyObject *whole_frame(PyObject *module, PyObject *const *args, Py_ssize_t count) {
    if (count != 3 || !PyBytes_Check(args[0])) return wrong_arguments("whole_frame takes bytes and two integers");
    Py_ssize_t start = PyLong_AsSsize_t(args[1]), max_bytes = PyLong_AsSsize_t(args[2]);
    if (PyErr_Occurred()) return NULL;
    Py_ssize_t total = PyBytes_GET_SIZE(args[0]);
    start = Py_MIN(Py_MAX(start, 0), total);
    const char *data = PyBytes_AS_STRING(args[0]) + start;
    return PyUnicode_DecodeLatin1(data, sound_size(data, total - start, max_bytes), NULL);
}

static int is_latin1(PyObject *text) {
    return PyUnicode_Check(text) && PyUnicode_KIND(text) == PyUnicode_1BYTE_KIND;
}

/* As in slots.py. */
#define MAX_SLOTS 128
enum { CHECKED, ANY_TEXT, DIGITS, TIMESTAMP };
enum { MISFIT, ALIKE, RESTATED };
enum { TAG, PREFIX, FORM, IS_PARTICULAR, KNOWN, CHECK, SLOT_SIZE };

typedef struct {
    PyObject *slot, *value; /* both owned */
    const char *data;       /* the value's characters */
    Py_ssize_t size;
    const char *former;     /* those of the former value, if it is of the same size */
} Change;

static int is_slot(PyObject *slot) {
    return PyTuple_Check(slot) && PyTuple_GET_SIZE(slot) == SLOT_SIZE && is_latin1(PyTuple_GET_ITEM(slot, PREFIX)) &&
           PyLong_Check(PyTuple_GET_ITEM(slot, FORM)) && PyDict_Check(PyTuple_GET_ITEM(slot, KNOWN));
}

static const char *field_end(const char *at, const char *end) {
    const char *found = at < end ? memchr(at, SOH, end - at) : NULL;
    return found == NULL ? end : found;
}

/* Lists the fields that differ, as far as they fit their slots' tags. Returns whether the whole frame does. */
static int find_changes(PyObject *text, PyObject *former, PyObject *slots, Change *changes, int *count) {
    const char *at = PyUnicode_DATA(text), *end = at + PyUnicode_GET_LENGTH(text);
    const char *was = PyUnicode_DATA(former), *was_end = was + PyUnicode_GET_LENGTH(former);
    for (Py_ssize_t place = 0; place < PyList_GET_SIZE(slots); place++, at++, was++) {
        const char *start = at, *was_start = was;
        if (at >= end || was >= was_end) return 0;
        at = field_end(at, end);
        Py_ssize_t size = at - start;
        if (at == end) return 0;
        if (size < was_end - was && !memcmp(start, was, size + 1)) {
            was += size;
            continue;
        }
        was = field_end(was, was_end);
        PyObject *slot = PyList_GET_ITEM(slots, place);
        if (!is_slot(slot)) return wrong_arguments("a slot is not as slots.py describes it") != NULL;
        PyObject *prefix = PyTuple_GET_ITEM(slot, PREFIX);
        Py_ssize_t skipped = PyUnicode_GET_LENGTH(prefix);
        if (size <= skipped || memcmp(start, PyUnicode_DATA(prefix), skipped)) return 0;
        const char *former_value = was - was_start == size ? was_start + skipped : NULL;
        changes[(*count)++] = (Change){Py_NewRef(slot), NULL, start + skipped, size - skipped, former_value};
    }
    return field_end(at, end) == end;
}

static int is_digits(const char *data, Py_ssize_t size) {
    for (Py_ssize_t i = 0; i < size; i++)
        if (data[i] < '0' || data[i] > '9') return 0;
    return 1;
}

static int is_plain(long form, const Change *change) {
    if (form == TIMESTAMP)
        return change->size > 18 && change->former != NULL && !memcmp(change->data, change->former, 18) &&
               is_digits(change->data + 18, change->size - 18);
    return form == ANY_TEXT || (form == DIGITS && change->size <= 18 && is_digits(change->data, change->size));
}

static PyObject *new_text(const char *data, Py_ssize_t size, int is_ascii) {
    if (!is_ascii || size < 2) return PyUnicode_DecodeLatin1(data, size, NULL);
    PyObject *text = PyUnicode_New(size, 127);
    if (text != NULL) memcpy(PyUnicode_DATA(text), data, size);
    return text;
}

/* Makes the change's value, and returns whether its slot takes it. */
static int passes(Change *change, int is_ascii) {
    PyObject *const *slot = &PyTuple_GET_ITEM(change->slot, 0);
    change->value = new_text(change->data, change->size, is_ascii);
    if (change->value == NULL) return 0;
    PyObject *known = PyDict_GET_SIZE(slot[KNOWN]) ? PyDict_GetItemWithError(slot[KNOWN], change->value) : NULL;
    if (known != NULL) {
        Py_SETREF(change->value, Py_NewRef(known));
        return 1;
    }
    if (is_plain(PyLong_AsLong(slot[FORM]), change)) return 1;
    PyObject *verdict = PyErr_Occurred() ? NULL : PyObject_CallOneArg(slot[CHECK], change->value);
    int passed = verdict == Py_True;
    Py_XDECREF(verdict);
    return passed;
}

static PyObject *read_changes(PyObject *module, PyObject *const *args, Py_ssize_t given) {
    if (given != 4 || !is_latin1(args[0]) || !is_latin1(args[1]) || !PyList_Check(args[2]) || !PyDict_Check(args[3]))
        return wrong_arguments("read_changes takes two Latin-1 strings, a list and a dict");
    Change changes[MAX_SLOTS];
    int count = 0, restated = 0;
    int fits = PyList_GET_SIZE(args[2]) <= MAX_SLOTS && find_changes(args[0], args[1], args[2], changes, &count);
    for (int i = 0; fits && i < count; i++) fits = passes(&changes[i], PyUnicode_IS_ASCII(args[0]));
    for (int i = 0; i < count; i++) {
        PyObject *tag = PyTuple_GET_ITEM(changes[i].slot, TAG);
        if (fits && PyObject_IsTrue(tag)) fits = PyDict_SetItem(args[3], tag, changes[i].value) == 0;
        restated |= PyTuple_GET_ITEM(changes[i].slot, IS_PARTICULAR) != Py_True;
        Py_XDECREF(changes[i].value);
        Py_DECREF(changes[i].slot);
    }
    return PyErr_Occurred() ? NULL : PyLong_FromLong(!fits ? MISFIT : restated ? RESTATED : ALIKE);
}

static PyMethodDef functions[] = {
    {"frame", (PyCFunction)(void (*)(void))frame, METH_FASTCALL, NULL},
    {"whole_frame", (PyCFunction)(void (*)(void))whole_frame, METH_FASTCALL, NULL},
    {"read_changes", (PyCFunction)(void (*)(void))read_changes, METH_FASTCALL, NULL},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, "simulator.fix.codec", NULL, 0, functions};

PyMODINIT_FUNC PyInit_codec(void) { return PyModuleDef_Init(&definition); }
