/*===- Export.h - Marks what the shared library exports ---------*- C -*-===*/

#ifndef METAJIT_EXPORT_H
#define METAJIT_EXPORT_H

#define METAJIT_API __attribute__((visibility("default")))
/* For a private class inside an exported one, which would inherit the mark. */
#define METAJIT_HIDDEN __attribute__((visibility("hidden")))

#endif
