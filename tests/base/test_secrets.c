#include "base/secrets.h"
#include "support/sandbox.h"

static void credentials_are_hidden_and_the_rest_is_not(void **state) {
    (void)state;
    static const char *const names[][2] = {
        {"PG:dbname=a password=s3 user=b", "PG:dbname=a password=*** user=b"},
        {"PG:password = 'it\\'s x=1' user=b", "PG:password = *** user=b"},
        {"PG:sslpassword=two words user=b", "PG:sslpassword=*** user=b"},
        {"postgresql://me:p@s/s@host:5432/db", "postgresql://***@host:5432/db"},
        {"postgresql:///db?host=/run&password=s3", "postgresql:///db?host=/run&password=***"},
        {"/vsicurl/https://TOKEN@host/a.fgb", "/vsicurl/https://***@host/a.fgb"},
        {"WFS:https://host/wfs?SERVICE=WFS&sig=a.b&k=c",
         "WFS:https://host/wfs?SERVICE=WFS&sig=***&k=***"},
        {"/vsicurl?header.Authorization=Bearer s3&url=x",
         "/vsicurl?header.Authorization=***&url=***"},
        {"MSSQL:server=a;PWD=two words;UID=b", "MSSQL:server=a;PWD=***;UID=b"},
        {"OCI:me/s3@host", "OCI:me/***@host"},
        {"https://host:8080/@me/a.fgb", "https://host:8080/@me/a.fgb"},
        {"maps/password list?a=b.csv", "maps/password list?a=b.csv"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char shown[PK_ERROR_MESSAGE_BYTES];
        pk_hide_secrets_in_name(shown, sizeof shown, names[i][0]);
        assert_string_equal(shown, names[i][1]);
    }
}

static void no_message_holds_one(void **state) {
    (void)state;
    pk_error error;
    pk_fail(&error, PK_BAD_INPUT, "%s: cannot be read: %s", "PG:password=s3",
            "ftp://a:b@host is down");
    assert_string_equal(error.message, "PG:password=***: cannot be read: ftp://***@host is down");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(credentials_are_hidden_and_the_rest_is_not),
                                       cmocka_unit_test(no_message_holds_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
