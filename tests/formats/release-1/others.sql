CREATE TABLE invoices (id integer PRIMARY KEY, customer text);
INSERT INTO invoices VALUES (1, 'from the backup');
CREATE VIEW invoice_count AS SELECT count(*) FROM invoices;
CREATE VIEW user_emails AS SELECT email FROM projects_user;
CREATE TABLE projects_user_archive (id integer PRIMARY KEY, user_id bigint REFERENCES projects_user (id));
CREATE TABLE "projects_user copy" (id integer);
INSERT INTO django_migrations (app, name, applied) VALUES ('billing', '0001_initial', '2026-01-01 00:00:00');
INSERT INTO django_content_type (app_label, model) VALUES ('billing', 'invoice');
INSERT INTO auth_group (name) VALUES ('Accountants');
