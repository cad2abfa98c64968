#include "expr/remedy.h"

#include "base/types.h"

#include <string.h>

static const struct {
  const char *tokens; /* between spaces */
  const char *remedy;
} REMEDIES[] = {
    {" = ", "compare with ==, and give only the right-hand side of an equation"},
    {" | ", "write abs(...) for an absolute value, and 'or' between conditions"},
    {" & ", "write 'and' between conditions"},
    {" % ", "write mod(a, b)"},
    {" ? ", "write if(condition, a, b)"},
    {" [ { ", "use round brackets"},
    {" ; ", "separate arguments with commas, and end a formula without a sign"},
    {" \" ", "put straight quotation marks around the whole formula, or none"},
    {" \u221A ", "write sqrt(...)"},
    {" e ", "write exp(...), or give e under 'define'"},
    {" np numpy math Math std ", "write the function or constant without a prefix"},
    {" heaviside step ", "a comparison such as (x > 0) gives 1 or 0"},
    {" u p q ux uy uxx u_x u_y u_xx phix phiy phixx phi_x phi_y phi_xx grad norm \u2207 ",
     "the solution is phi, its gradient is px and py, and its second derivatives are pxx, pxy and "
     "pyy; give other names under 'define'"}};

const char *remedy_for(const char *token) {
  const size_t length = strlen(token);
  for (int i = 0; i < COUNT_OF(REMEDIES); i++)
    for (const char *gap = REMEDIES[i].tokens; gap[1]; gap = strchr(gap + 1, ' '))
      if (!strncmp(gap + 1, token, length) && gap[1 + length] == ' ') return REMEDIES[i].remedy;
  return NULL;
}
