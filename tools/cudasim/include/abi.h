/* The contract between translated kernels (C) and the stand-in runtime (C++). */
#pragma once

/* NOLINTBEGIN(modernize-use-using): this is C too */
typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long u64;
typedef signed char s8;
typedef short s16;
typedef int s32;
typedef long s64;
typedef float f32;
typedef double f64;
/* NOLINTEND(modernize-use-using) */

#ifdef __cplusplus
extern "C" {
#endif

/* Fills memory nobody has written: a NaN as float or double, a huge number as an integer. */
#define SIM_POISON 0x7ffda5a57ffda5a5ul

/* A module variable: the address device code sees, and where its bytes are. */
typedef struct {
  u64 address;
  u8* host;
} SimSymbol;

/* A recently used allocation. Indexed by page, these spare most accesses a search. */
typedef struct {
  u64 address, readable, writable;
  u8* host;
} SimSpan;
#define SIM_SPANS 256
#define SIM_SPAN_INDEX(address) ((u32)((address) >> 12) * 0x9e3779b1u >> 24)

typedef struct {
  u64 executed; /* PTX instructions so far */
  u64* hits;    /* executions of each basic block, over all threads */
  const SimSymbol* symbols;
  SimSpan* spans;
  u8 *params, *shared, *local;
  u64 params_size, shared_size, local_size;
  u32 tid[3], ntid[3], ctaid[3], nctaid[3];
  u32 laneid, warpid, smid, nsmid, dynamic_smem_size;
  u64 grid_workspace; /* the grid barrier of a cooperative launch */
} SimThread;

/* Instruction classes, in the order of COUNTERS in translator/emitter.py. */
enum {
  SIM_TOTAL,
  SIM_ADD,
  SIM_MUL,
  SIM_FMA,
  SIM_DIV,
  SIM_SQRT,
  SIM_LOCAL,
  SIM_SHARED,
  SIM_GLOBAL,
  SIM_COUNTERS
};

typedef struct {
  u32 offset, size;
} SimParam;

typedef struct {
  void (*entry)(SimThread*);
  u32 param_count, params_size, symbol_count, block_count;
  const SimParam* params;
  const char* const* symbols;
  const u32 (*block_mix)[SIM_COUNTERS];
  u32 static_shared, dynamic_shared_offset, max_threads;
  u32 registers, frame_bytes, spill_bytes; /* as ptxas reports them */
} SimKernel;

/* Eight bytes of a variable that start as the address of another variable. */
typedef struct {
  u64 offset;
  const char* target;
  s64 addend;
} SimRelocation;

typedef struct {
  const char* name; /* null ends the table */
  u64 size, initial_size;
  const char* initial;
  u32 constant, managed, relocation_count;
  const SimRelocation* relocations;
} SimVariable;

enum {
  SIM_SYNC,
  SIM_SHUFFLE,
  SIM_BALLOT,
  SIM_MATCH,
  SIM_REDUX_ADD,
  SIM_REDUX_MIN,
  SIM_REDUX_MAX,
  SIM_REDUX_AND,
  SIM_REDUX_OR,
  SIM_REDUX_XOR
};

#define SIM_NORETURN __attribute__((noreturn, cold))

/* `site` names the instruction, and its source line if known, in reports. */
void* sim_lookup(SimThread* t, u64 address, u32 size, int write, const char* site);
void* sim_generic(SimThread* t, u64 address, u32 size, int write, const char* site);
SIM_NORETURN void sim_bad_access(SimThread* t, u64 offset, u32 size, u64 limit, const char* site);
SIM_NORETURN void sim_trap(SimThread* t, const char* site);
SIM_NORETURN void sim_exit(SimThread* t);
u8* sim_enter(SimThread* t, u32 frame_size, u32 align);

void sim_yield(SimThread* t);
u64 sim_clock(SimThread* t);
/* Both return their result in the low half and, in the high half, the lanes or the number of
   threads that took part. */
u64 sim_warp(SimThread* t, u32 kind, u32 mask, u64 value, u32 source, const char* site);
u64 sim_barrier(SimThread* t, u32 id, u32 count, int wait, int predicate, const char* site);
u32 sim_activemask(SimThread* t, u32 place);

/* Functions PTX declares as external; every argument points to a .param. */
void sim_vprintf(SimThread* t, u8* result, u8* pattern_param, u8* arguments_param);
void sim_assertfail(SimThread* t, u8* text, u8* file, u8* line, u8* function, u8* char_size);
void sim_malloc(SimThread* t, u8* result, u8* size);
void sim_free(SimThread* t, u8* pointer);

#ifdef __cplusplus
}
#endif
