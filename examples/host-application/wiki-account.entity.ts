import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** Stands for a system with accounts of its own, which has never heard of OneAccess's ids. */
@Entity('wiki_accounts')
export class WikiAccount {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column('text')
  username!: string;

  @Column('text')
  department!: string;

  @Column('boolean')
  active!: boolean;
}
