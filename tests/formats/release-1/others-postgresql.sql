CREATE EXTENSION pg_trgm;
CREATE INDEX similar_emails ON projects_user USING gin (email gin_trgm_ops);
CREATE SEQUENCE invoice_numbers;
CREATE FUNCTION note_change() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RETURN NEW; END$$;
CREATE TRIGGER noted AFTER UPDATE ON projects_user FOR EACH ROW EXECUTE FUNCTION note_change();
CREATE SCHEMA other;
CREATE TABLE other.projects_user (id serial PRIMARY KEY, nickname text);
INSERT INTO other.projects_user (nickname) VALUES ('from the backup');
