/*===- Export.h - Marks what the shared library exports ---------*- C -*-===*/

#ifndef METAJIT_EXPORT_H
#define METAJIT_EXPORT_H

#define METAJIT_API __attribute__((visibility("default")))

#endif
