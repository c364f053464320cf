/* perkal --completion */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "flags.h"

static const char HEAD[] =
    "# Completion of perkal for Bash, written by 'perkal --completion'.\n"
    "_perkal() {\n"
    "  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD-1]}\n"
    "  local flags='' actions='' choices=''\n"
    "  COMPREPLY=()\n"
    "  case ${COMP_WORDS[1]} in\n";

/* Where the function offers nothing, Bash offers files. */
static const char TAIL[] =
    "  if ((COMP_CWORD == 1)); then\n"
    "    choices=$commands\n"
    "    [[ $word == -* ]] && choices='--help --version --manual --completion'\n"
    "  elif [[ ${COMP_WORDS[1]} == help ]]; then choices=$commands\n"
    "  elif [[ $takes_text == *\" $flag \"* ]]; then choices=' '\n"
    "  elif [[ $word == -* ]]; then choices=$flags\n"
    "  elif ((COMP_CWORD == 2)); then choices=$actions\n"
    "  fi\n"
    "  [[ $choices ]] || return 0\n"
    "  compopt +o default 2>/dev/null\n"
    "  mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\")\n"
    "}\n"
    "complete -o default -F _perkal perkal\n";

static void print_actions(const char *usage) {
    static const char SEPARATOR[] = " | ";
    while (usage) {
        if (islower((unsigned char)*usage))
            (void)printf("%.*s ", (int)strcspn(usage, " "), usage);
        usage = strstr(usage, SEPARATOR);
        usage = usage ? usage + strlen(SEPARATOR) : NULL;
    }
}

static void print_case(const pk_cli_command *command) {
    (void)printf("    %s) flags='", command->name);
    for (const pk_cli_flag_row *row = pk_cli_flags; row->name; row++)
        if (pk_cli_accepts(command->flags, row))
            (void)printf("%s ", row->name);
    (void)fputs("' actions='", stdout);
    print_actions(command->usage);
    (void)fputs("' ;;\n", stdout);
}

static bool takes_text(const pk_cli_flag_row *row) {
    return row->value && !strstr(row->value, "FILE") && !strstr(row->value, ".gpkg");
}

void pk_cli_print_completion(const pk_cli_command *commands, size_t count) {
    (void)fputs(HEAD, stdout);
    for (size_t i = 0; i < count; i++)
        print_case(&commands[i]);
    (void)fputs("  esac\n  local commands='", stdout);
    for (size_t i = 0; i < count; i++)
        (void)printf("%s ", commands[i].name);
    (void)fputs("'\n  local takes_text=' ", stdout);
    for (const pk_cli_flag_row *row = pk_cli_flags; row->name; row++)
        if (takes_text(row))
            (void)printf("%s ", row->name);
    (void)printf("'\n%s", TAIL);
}
